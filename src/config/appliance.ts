import { z } from "zod";

export const updateSchema = z.strictObject({});
export const wifiSchema = z.strictObject({});
