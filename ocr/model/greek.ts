import language from "./greek_language.bin" with { type: "bytes" };
import network from "./greek.bin" with { type: "bytes" };

export { language, network };
