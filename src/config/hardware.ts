import { z } from "zod";

export const gpioSchema = z.strictObject({});
export const displaySchema = z.strictObject({});
export const audioSchema = z.strictObject({});
