import { Catalogue } from "../actions/catalogue.ts";
import { english } from "../language/english.ts";
import * as skills from "./index.ts";

export const catalogue = new Catalogue(skills, english);
