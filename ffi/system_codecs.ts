/** Importing this lets a thread decode HEIC. Every entry point under Deno that opens pictures does. */

import { suppliedCodecs } from "../image/supplied_codecs.ts";

suppliedCodecs.heic = () => import("./libheif.ts");
