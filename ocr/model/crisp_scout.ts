import network from "./crisp_scout.bin" with { type: "bytes" };

export { network };
