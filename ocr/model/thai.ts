import language from "./thai_language.bin" with { type: "bytes" };
import network from "./thai.bin" with { type: "bytes" };

export { language, network };
