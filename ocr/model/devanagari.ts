import language from "./devanagari_language.bin" with { type: "bytes" };
import network from "./devanagari.bin" with { type: "bytes" };

export { language, network };
