/** As plain data. JavaScript engines differ in the last bit of `Math.exp`, and so confidences do. */
export function rounded(value) {
  const round = (_, one) => typeof one === "number" ? Number(one.toPrecision(10)) : one;
  return JSON.parse(JSON.stringify(value, round));
}
