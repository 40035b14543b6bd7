import { version } from "../../../../package.json";
import { mask } from "../../../analysis/secrets/marked";
import type { Style } from "../../../report/style";
import { visible } from "../../../report/style";
import { formatPlace } from "../../../source/diagnostics/place";
import { digest } from "../../../source/text/digest";
import { encodeUtf8, toByteString } from "../../../source/text/encoding";
import type { DetailedFinding } from "../findings";
import type { CheckReport } from "../report";
import { publicResult } from "../report";
import { RULES } from "../rules";

/** Gives a finding's file from the root of the repository, with forward slashes, as code hosts want it. */
export type Locate = (file: string | null) => string;

type Formatter = (result: CheckReport, style: Style, locate: Locate) => string;

/** A finding keeps its fingerprint when lines move or a list grows, and no secret goes into it. */
function fingerprints(findings: readonly DetailedFinding[], locate: Locate): string[] {
  const counts = new Map<string, number>();
  return findings.map(({ rule, file, variable, path }) => {
    const key = [rule, locate(file), variable && mask(variable), path && mask(path).replace(/\[\d+\]/g, "[]")].join(
      "\n",
    );
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return digest(`${key}\n${counts.get(key)}`);
  });
}

function fullText({ message, help, envSets }: DetailedFinding, style: Style, separator: string): string {
  const sets = envSets.length > 0 ? ` (env set ${envSets.join(", ")})` : "";
  return `${style.show(message)}${sets}.${separator}${style.show(help)}`.trim();
}

const json: Formatter = (report, style) => {
  const { findings, projects, unread, ...rest } = publicResult(report);
  const withFixable = findings.map((finding, index) => ({
    ...finding,
    fixable: report.findings[index]?.fix !== undefined,
  }));
  return style.json({ findings: withFixable, ...rest });
};

/** In a SARIF message, `[text](target)` is a link and `{0}` a placeholder. */
const sarifText = (text: string): string => text.replace(/\[([^\]]*)\](?=\()/g, "\\[$1\\]").replace(/[{}]/g, "$&$&");

/** Byte by byte, since a file's name need not be UTF-8. */
const uriOf = (path: string): string =>
  toByteString(encodeUtf8(path)).replace(
    /[^\w./~-]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );

const sarif: Formatter = ({ findings }, style, locate) => {
  const prints = fingerprints(findings, locate);
  const rules = RULES.map(({ name, severity, summary }) => ({
    id: name,
    shortDescription: { text: sarifText(summary) },
    fullDescription: { text: sarifText(summary) },
    help: {
      text: sarifText(`${summary} To silence it at one place, write "# composenv-ignore ${name}" above the line.`),
    },
    defaultConfiguration: { level: severity },
  }));
  const results = findings.map((finding, index) => {
    const { rule, severity, file, line, column, endLine, endColumn } = finding;
    const region = { startLine: line ?? 1, startColumn: column ?? 1, endLine: endLine ?? 1, endColumn: endColumn ?? 1 };

    return {
      ruleId: rule,
      ruleIndex: RULES.findIndex(({ name }) => name === rule),
      level: severity,
      message: { text: sarifText(fullText(finding, style, " ")) },
      locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(locate(file)) }, region } }],
      // GitHub reads only the first.
      partialFingerprints: { primaryLocationLineHash: `${prints[index]}:1`, "composenv/v1": prints[index] },
    };
  });
  const run = { tool: { driver: { name: "composenv", version, rules } }, columnKind: "utf16CodeUnits", results };
  return style.json({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] });
};

const percentEncoded = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);

const github: Formatter = ({ findings }, style, locate) => {
  const annotation = (finding: DetailedFinding): string => {
    const { rule, severity, file, line, column, endLine, endColumn } = finding;
    const columns = line === endLine ? { col: column, endColumn } : {};
    const properties = Object.entries({
      ...(file !== null && { file: locate(file), line, endLine, ...columns }),
      title: rule,
    });
    const written = properties.map(([name, value]) => `${name}=${percentEncoded(String(value), /[%\0-\x1f:,]/g)}`);
    // The log shows the message alone, and only ten annotations of a kind are kept.
    const place = file === null ? "" : `${visible(formatPlace({ file: locate(file), line }))}: `;
    const text = percentEncoded(place + fullText(finding, style, "\n"), /[%\r\n]/g);
    return `::${severity === "note" ? "notice" : severity} ${written.join()}::${text}\n`;
  };
  return findings.map(annotation).join("");
};

const GITLAB_SEVERITIES = { error: "critical", warning: "minor", note: "info" } as const;

const gitlab: Formatter = ({ findings }, style, locate) => {
  const prints = fingerprints(findings, locate);
  return style.json(
    findings.map((finding, index) => ({
      description: fullText(finding, style, " "),
      check_name: finding.rule,
      fingerprint: prints[index],
      severity: GITLAB_SEVERITIES[finding.severity],
      location: { path: locate(finding.file), lines: { begin: finding.line ?? 1 } },
    })),
  );
};

export const CHECK_FORMATS = { json, sarif, github, gitlab } satisfies Record<string, Formatter>;
