import type { Reader } from "../../settings/settings";

export interface CheckFlags {
  readonly format: "text" | "json" | "sarif" | "github" | "gitlab";
  readonly recursive?: boolean;
  readonly allEnvSets?: boolean;
  readonly assume?: readonly string[];
  readonly assumeFrom?: readonly string[];
  readonly useExamples?: boolean;
  readonly reader?: readonly Reader[];
  readonly maxWarnings?: number;
  readonly quiet?: boolean;
  readonly fix?: boolean;
  readonly listRules?: boolean;
  readonly since?: string;
  readonly staged?: boolean;
  readonly strict?: boolean;
  readonly changed?: boolean;
  readonly all?: boolean;
  readonly oldestCompose?: boolean;
  readonly baseline: boolean;
  readonly updateBaseline?: boolean;
}
