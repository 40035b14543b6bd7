import { orElse } from "../node/disk";
import { hoverText } from "./hover";
import type { Session } from "./session";
import { nameAt, referencesIn } from "./symbols";

/** V8 has optimized what matters after so many rounds. A large project gets there in fewer, and stops at the time. */
const ROUNDS = 20;
const MOST_MS = 500;
/** How long after a request the server counts as idle again. */
const IDLE_MS = 50;

/** Code is slow the first few times that it runs. So an idle server practises a hover, on the first project that is opened. */
export class WarmUp {
  private rounds = 0;
  private spent = 0;
  private path = "";
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly session: Session) {}

  on(path: string): void {
    if (this.timer) return;
    this.path = path;
    this.schedule(0);
  }

  putOff(): void {
    if (this.timer) this.schedule(IDLE_MS);
  }

  private schedule(delay: number): void {
    clearTimeout(this.timer);
    const isDone = this.rounds >= ROUNDS || this.spent >= MOST_MS;
    this.timer = isDone ? undefined : setTimeout(() => this.round(), delay).unref();
  }

  private round(): void {
    const start = performance.now();
    this.timer = undefined;
    if (!orElse(false, () => this.hover())) return;
    this.rounds++;
    this.spent += performance.now() - start;
    this.schedule(0);
  }

  /** False for a file that has no variable to hover over. */
  private hover(): boolean {
    this.session.forgetValues();
    const view = this.session.view(this.path);
    const name = view && nameAt(referencesIn(view)[0]?.start ?? 0, view);
    return Boolean(name && hoverText(name, view, true));
  }
}
