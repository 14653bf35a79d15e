// Starts Chromium, or the browser that BROWSER_FOR_TESTS names: Chrome, Firefox, or `webkit`.
import { execFileSync } from "node:child_process";
import puppeteer from "puppeteer-core";
import { launchWebKit } from "./webkit.js";

const QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
  "--disable-background-networking", "--disable-component-update"];

export function launch() {
  const name = process.env.BROWSER_FOR_TESTS ?? "chromium";
  if (name === "webkit") return launchWebKit(300_000);
  const executablePath = execFileSync("sh", ["-c", 'command -v "$0"', name]).toString().trim();
  const patience = { executablePath, timeout: 300_000, protocolTimeout: 600_000 };
  if (name.includes("firefox")) return puppeteer.launch({ ...patience, browser: "firefox" });
  const asRoot = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  return puppeteer.launch({ ...patience, args: [...QUIET, ...asRoot] });
}
