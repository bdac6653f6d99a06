import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject, sign, verify } from "node:crypto";
import { PikaError } from "../base/errors.ts";

const PREFIX = "ed25519:";

/** As PKCS #8 PEM, which OpenSSL reads too. */
export function newPrivateKey(): string {
  return generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" }).toString();
}

function readPrivateKey(pem: string): KeyObject {
  try {
    const key = createPrivateKey(pem);
    if (key.asymmetricKeyType === "ed25519") return key;
  } catch {}
  throw new PikaError("bad_key", "The signing key is not an Ed25519 private key.", {
    hint: 'Give the file that "pika release key FILE" wrote.',
  });
}

/** In the form that `public_keys` takes in the settings. */
export function publicKeyOf(privateKey: string): string {
  return PREFIX + createPublicKey(readPrivateKey(privateKey)).export({ format: "jwk" }).x;
}

export function signText(text: string, privateKey: string): string {
  return sign(null, Buffer.from(text), readPrivateKey(privateKey)).toString("base64");
}

export function isSignedBy(text: string, signature: string, publicKey: string): boolean {
  const key = createPublicKey({
    format: "jwk",
    key: { kty: "OKP", crv: "Ed25519", x: publicKey.slice(PREFIX.length) },
  });
  return verify(null, Buffer.from(text), key, Buffer.from(signature, "base64"));
}
