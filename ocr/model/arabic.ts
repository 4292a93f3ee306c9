import language from "./arabic_language.bin" with { type: "bytes" };
import network from "./arabic.bin" with { type: "bytes" };

export { language, network };
