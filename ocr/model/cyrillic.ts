import language from "./cyrillic_language.bin" with { type: "bytes" };
import network from "./cyrillic.bin" with { type: "bytes" };

export { language, network };
