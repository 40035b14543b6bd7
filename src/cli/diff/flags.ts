export interface DiffFlags {
  readonly format: "text" | "json" | "markdown";
  readonly service?: readonly string[];
  readonly exitCode?: boolean;
  readonly set?: readonly string[];
  readonly keys?: boolean;
  readonly recursive?: boolean;
  readonly allEnvSets?: boolean;
  readonly assume?: readonly string[];
  readonly assumeFrom?: readonly string[];
  readonly useExamples?: boolean;
}
