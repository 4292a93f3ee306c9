import language from "./vietnamese_language.bin" with { type: "bytes" };
import network from "./vietnamese.bin" with { type: "bytes" };

export { language, network };
