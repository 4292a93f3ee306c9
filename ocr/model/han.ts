import language from "./han_language.bin" with { type: "bytes" };
import network from "./han.bin" with { type: "bytes" };

export { language, network };
