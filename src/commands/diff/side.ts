import type { Analysis } from "../../analysis/analysis";
import type { Resolution } from "../../model/resolve";
import type { Project } from "../../repository/projects";
import type { Fault } from "../../source/diagnostics/problem";
import type { SideKind, SideName } from "./result";

/** One of the two things that are compared, resolved. */
export interface Side {
  readonly kind: SideKind;
  readonly project: Project;
  readonly resolution: Resolution;
  readonly analysis: Analysis;
  /** Absolute paths. */
  readonly fromWorkTree: readonly string[];
  /** What could not be read of a revision after it was resolved, such as a Dockerfile. */
  readonly gaps?: () => Fault[];
}

export type Pair<Value> = Readonly<Record<SideName, Value>>;

export const SIDE_NAMES: readonly SideName[] = ["left", "right"];

export const opposite = (side: SideName): SideName => (side === "left" ? "right" : "left");

export const both = <Value>(make: (side: SideName) => Value): Pair<Value> => ({
  left: make("left"),
  right: make("right"),
});

/** A file's path from the project folder, by which it is known on the other side too. */
export const projectPath = ({ resolution: { workspace, directory } }: Side, path: string): string =>
  workspace.paths.isAbsolute(path) ? workspace.paths.relative(directory, path) : path;
