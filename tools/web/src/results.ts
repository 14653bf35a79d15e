/* window.faultline: what a script outside the page may read. docs/teach/page.md has the fields. */
import type { Report, State } from "./machine/records";

interface Results {
  report?: Report | { version: unknown; runs: Report[] };
  state?: State;
  output: string;
  error?: string;
}

export const results: Results = { output: "" };

Object.assign(window, { faultline: results });

export function forgetResults(): void {
  delete results.report;
  delete results.state;
  delete results.error;
  results.output = "";
}
