import process from "node:process";

export default {
  testMatch: "canvas.spec.js",
  timeout: 120_000,
  expect: { timeout: 60_000 },
  use: { viewport: { width: 640, height: 360 }, launchOptions: JSON.parse(process.env.BROWSER) },
};
