// SPDX-License-Identifier: MIT
// I2C bus 1, with one chip that accepts everything. /proc/i2c-sink lists what was written to it, a message a line, in hex.
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/proc_fs.h>
#include <linux/vmalloc.h>

#define RECORD_BYTES (32 << 20)

// Both can be changed in /sys/module/i2c_sink/parameters. Address 0 unplugs the chip.
static ushort address = 0x3c;
module_param(address, ushort, 0644);
static u8 status;
module_param(status, byte, 0644);

static char *record;
static size_t recorded;

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		if (message->addr != address)
			return -EREMOTEIO;
		if (message->flags & I2C_M_RD) {
			memset(message->buf, status, message->len);
			continue;
		}
		size_t end = recorded + 2 * message->len + 1;
		if (end > RECORD_BYTES)
			return -ENOSPC;
		*bin2hex(record + recorded, message->buf, message->len) = '\n';
		smp_store_release(&recorded, end);
	}
	return count;
}

static u32 abilities(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static ssize_t read_record(struct file *file, char __user *to, size_t size, loff_t *position)
{
	return simple_read_from_buffer(to, size, position, record, smp_load_acquire(&recorded));
}

static const struct proc_ops record_file = { .proc_read = read_record, .proc_lseek = default_llseek };
static const struct i2c_algorithm algorithm = { .master_xfer = transfer, .functionality = abilities };
static struct i2c_adapter bus = { .owner = THIS_MODULE, .name = "i2c-sink", .nr = 1, .algo = &algorithm };

static int __init start(void)
{
	record = vmalloc(RECORD_BYTES);
	if (!record || !proc_create("i2c-sink", 0444, NULL, &record_file))
		return -ENOMEM;
	return i2c_add_numbered_adapter(&bus);
}

module_init(start);
MODULE_LICENSE("Dual MIT/GPL");
MODULE_DESCRIPTION("An I2C bus that records what is written to it");
