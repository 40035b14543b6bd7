import { Analysis } from "../../analysis/analysis";
import { MASK, mask } from "../../analysis/secrets/marked";
import type { Secrets } from "../../analysis/secrets/secrets";
import { type ProjectOptions, type Resolution, resolveProject } from "../../model/resolve";
import type { VariableRow } from "../../printer/variables";
import { maskModel } from "../../report/masked-model";
import { formatProblems } from "../../report/problems";
import type { Style } from "../../report/style";
import { settingsFor } from "../../settings/env-sets";
import { groupBy } from "../../source/groups";
import type { Definition, Reference } from "../../source/provenance/trace";

/** Hides the secrets in what `config` prints. */
export class Masking {
  private readonly analysis: Analysis;
  private readonly secrets: Secrets;
  private readonly references: readonly Reference[];

  constructor(
    private readonly resolution: Resolution,
    options: ProjectOptions,
  ) {
    // Only interpolation shows which references are parts of a secret.
    const interpolated = options.interpolate === false ? [resolveProject({ ...options, interpolate: true })] : [];
    const [whole = resolution] = interpolated;
    this.analysis = new Analysis(whole, settingsFor(options), { alsoSecret: whole === resolution ? [] : [resolution] });
    this.secrets = this.analysis.secrets;
    this.references = whole.references;
  }

  problems(style: Style): string {
    return formatProblems(this.resolution.problems, this.analysis, style);
  }

  project(): Resolution {
    return { ...this.resolution, model: maskModel(this.resolution.model, this.secrets) };
  }

  assignment(definition: Definition): string {
    return `${mask(this.secrets.names(definition.name))}=${mask(this.secrets.definition(definition))}`;
  }

  rows(rows: readonly VariableRow[]): VariableRow[] {
    const byName = groupBy(this.references, ({ name }) => name);
    return rows.map((row) => {
      const uses = byName.get(row.name) ?? [];
      const hide = (text: string): string => {
        const written = uses.filter(({ argument }) => argument === text).map((use) => this.secrets.argument(use));
        return mask(written.find(({ secrets }) => secrets.length > 0) ?? this.secrets.text(text, row.name));
      };
      const name = uses.some((use) => this.secrets.isSecretPiece(use)) ? MASK : row.name;
      return { ...row, name, defaultValue: hide(row.defaultValue), presenceValue: hide(row.presenceValue) };
    });
  }
}
