import language from "./hebrew_language.bin" with { type: "bytes" };
import network from "./hebrew.bin" with { type: "bytes" };

export { language, network };
