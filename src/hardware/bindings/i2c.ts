import { ioctl } from "../libc.ts";

const I2C_SLAVE = 0x0703;
const I2C_SLAVE_FORCE = 0x0706;

/** All that i2c-bus needs for plain reads and writes, which it makes with `fs`. It puts nothing on the wire. */
export function setAddrAsync(fd: number, address: number, force: boolean, done: (error: unknown) => void): void {
  try {
    ioctl(fd, force ? I2C_SLAVE_FORCE : I2C_SLAVE, address);
    setImmediate(done, null);
  } catch (error) {
    setImmediate(done, error);
  }
}
