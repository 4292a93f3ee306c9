import network from "./proofreader.bin" with { type: "bytes" };

export { network };
