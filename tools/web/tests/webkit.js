// WebKit, which is Safari's engine. Puppeteer cannot drive it, so this gives the few calls of
// Puppeteer's that the tests use, over WebDriver (https://www.w3.org/TR/webdriver2/).
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout } from "node:timers/promises";

const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";
const KEYS = { Backspace: "\ue003", Tab: "\ue004", Enter: "\ue006", "\n": "\ue006", Shift: "\ue008",
  Control: "\ue009", Escape: "\ue00c", PageUp: "\ue00e", PageDown: "\ue00f", End: "\ue010",
  Home: "\ue011", ArrowLeft: "\ue012", ArrowUp: "\ue013", ArrowRight: "\ue014",
  ArrowDown: "\ue015" };

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function poll(attempt, patience, what) {
  for (const end = performance.now() + patience; performance.now() < end; await setTimeout(100)) {
    const value = await attempt();
    if (value) return value;
  }
  throw new Error(`gave up waiting for ${what}`);
}

/** `send` gives a command to this tab. Only errors after the page has loaded are heard of. */
function tab(send) {
  let patience;
  let onError;
  /* Values cross as JSON text, since WebDriver would turn undefined into null. */
  const run = async (code, values) => JSON.parse(await send("execute/sync", {
    script: `return (async () => JSON.stringify({ value: await (${code})(...arguments) }))()`,
    args: values })).value;
  const evaluate = (code, ...values) => run(code, values);
  const listen = () => evaluate(() => {
    window.uncaught = [];
    addEventListener("error", ({ message }) => window.uncaught.push(message));
    addEventListener("unhandledrejection", ({ reason }) => window.uncaught.push(String(reason)));
  });
  const act = (type, actions) => send("actions", { actions: [{ type, id: type, actions }] });
  const stroke = (type, key) => ({ type, value: KEYS[key] ?? key });
  const strike = (keys) =>
    act("key", keys.flatMap((key) => [stroke("keyDown", key), stroke("keyUp", key)]));
  const find = (value) => send("element", { using: "css selector", value });
  const $eval = (selector, code, ...values) => run(
    `(selector, ...rest) => (${code})(document.querySelector(selector), ...rest)`,
    [selector, ...values]);
  const waitForFunction = async (code, _options, ...values) => {
    const value = await poll(() => run(code, values), patience, code);
    return { jsonValue: () => value };
  };
  return {
    evaluate, $eval, waitForFunction,
    $$eval: (selector, code, ...values) => run(
      `(selector, ...rest) => (${code})([...document.querySelectorAll(selector)], ...rest)`,
      [selector, ...values]),
    waitForSelector: (selector) =>
      waitForFunction((selector) => !!document.querySelector(selector), {}, selector),
    setDefaultTimeout: (time) => (patience = time),
    on: (event, listener) => event === "pageerror" && (onError = listener),
    async setViewport({ width, height }) {
      const [wider, taller] = await evaluate(() =>
        [outerWidth - innerWidth, outerHeight - innerHeight]);
      await send("window/rect", { width: width + wider, height: height + taller });
    },
    goto: (url) => send("url", { url }).then(listen),
    reload: () => send("refresh", {}).then(listen),
    async click(selector, { offset } = {}) {
      const origin = await find(selector);
      if (!offset) return send(`element/${origin[ELEMENT]}/click`, {});
      const { x, y } = await $eval(selector, (element) => element.getBoundingClientRect());
      return act("pointer", [
        { type: "pointerMove", x: Math.round(x + offset.x), y: Math.round(y + offset.y) },
        { type: "pointerDown", button: 0 }, { type: "pointerUp", button: 0 }]);
    },
    focus: (selector) => $eval(selector, (element) => element.focus()),
    select: (selector, value) => $eval(selector, (menu, value) => {
      menu.value = value;
      menu.dispatchEvent(new Event("change", { bubbles: true }));
    }, value),
    keyboard: {
      press: (key) => strike([key]),
      type: (text) => strike([...text]),
      down: (key) => act("key", [stroke("keyDown", key)]),
      up: (key) => act("key", [stroke("keyUp", key)]),
    },
    async close() {
      for (const message of await evaluate(() => window.uncaught ?? [])) onError({ message });
      await send("window", undefined, "DELETE");
    },
  };
}

/** Starts the driver on a display of its own. */
export async function launchWebKit(patience) {
  const port = await freePort();
  const driver = spawn("xvfb-run",
    ["-a", "-s", "-screen 0 1600x1000x24", "WebKitWebDriver", `--port=${port}`],
    { detached: true, stdio: "ignore",
      env: { ...process.env, GDK_BACKEND: "x11", WEBKIT_DISABLE_COMPOSITING_MODE: "1" } });
  const stop = () => driver.exitCode === null && process.kill(-driver.pid);
  process.once("exit", stop);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
  const request = async (path, body, method = body ? "POST" : "GET") => {
    const response = await fetch(`http://127.0.0.1:${port}/${path}`,
      { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error}: ${value.message}`);
    return value;
  };
  await poll(() => request("status").catch(() => false), patience, "WebKitWebDriver to start");
  const { sessionId } = await request("session",
    { capabilities: { alwaysMatch: { timeouts: { script: patience, pageLoad: patience } } } });
  const send = (path, ...rest) => request(`session/${sessionId}/${path}`, ...rest);
  const first = await send("window");
  let current = first;
  const sendTo = (handle) => async (...command) => {
    if (current !== handle) await send("window", { handle: (current = handle) });
    return send(...command);
  };
  return {
    newPage: async () =>
      tab(sendTo((await sendTo(first)("window/new", { type: "window" })).handle)),
    async close() {
      await request(`session/${sessionId}`, undefined, "DELETE").finally(stop);
      process.off("exit", stop);
    },
  };
}
