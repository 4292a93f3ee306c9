import language from "./korean_language.bin" with { type: "bytes" };
import network from "./korean.bin" with { type: "bytes" };

export { language, network };
