import * as platen from "platen";

globalThis.platen = platen;
