export interface EditorSettings {
  /** The env set that is shown in the projects that have no choice of their own. */
  envSet?: string | undefined;
  showSecrets?: boolean;
  /** Whether the editor's own environment counts as the shell. */
  shell?: boolean;
}

export const SECTION = "composenv";

const TYPES = { envSet: "string", showSecrets: "boolean", shell: "boolean" };

const sectionOf = (value: unknown): unknown => Object(value)[SECTION] ?? undefined;

/** The settings in our section of a value, or in the value itself. */
function settingsIn(value: unknown): EditorSettings {
  const given: Record<string, unknown> = Object(sectionOf(value) ?? value);
  return Object.fromEntries(
    Object.entries(TYPES).flatMap(([key, type]) => (typeof given[key] === type ? [[key, given[key]]] : [])),
  );
}

/** Whether a value has anything for this server. Many clients only say that something has changed. */
export const hasSettings = (value: unknown): boolean =>
  sectionOf(value) !== undefined || Object.keys(settingsIn(value)).length > 0;

/** The editor's configuration, laid over the initialization options. */
export class Configuration {
  private readonly initial: EditorSettings;
  private configured: EditorSettings = {};

  constructor(options: unknown) {
    this.initial = settingsIn(options);
  }

  get settings(): Readonly<EditorSettings> {
    return { ...this.initial, ...this.configured };
  }

  /** A setting that is taken out goes back to its default, and only a configuration that says so shows secrets. */
  replace(value: unknown): void {
    this.configured = settingsIn(value);
    for (const key of Object.keys(this.configured)) delete this.initial[key as keyof EditorSettings];
    if (hasSettings(value)) delete this.initial.showSecrets;
  }

  /** It holds until the configuration names an env set. */
  useEnvSet(envSet: string | undefined): void {
    this.initial.envSet = envSet;
    delete this.configured.envSet;
  }
}
