/** Marks for a text, ten pixels to a character. */
export function marksFor(text, more = {}) {
  return [...text].flatMap((one, i, all) =>
    one === " " ? [] : [{
      text: one,
      left: 10 * i,
      right: 10 * i + 9,
      top: 0,
      bottom: 10,
      confidence: 0.99,
      alternatives: [],
      startsWord: i === 0 || all[i - 1] === " ",
      bold: 0,
      italic: 0,
      ...more,
    }]
  );
}

export function textOf(marks) {
  return marks.map(({ text, startsWord }) => (startsWord ? " " : "") + text).join("").trim();
}
