import { describeErrors } from "../analysis/describe";
import type { Marked } from "../analysis/secrets/marked";
import { printConfig } from "../printer/config";
import { maskModel } from "../report/masked-model";
import { atMost, visible } from "../report/style";
import { formatPlace } from "../source/diagnostics/place";
import { listed } from "../source/diagnostics/problem";
import { isAssumed } from "../source/provenance/stand-ins";
import { slice, type Traced } from "../source/provenance/trace";
import { isText, type Mapping, mapChildren, mapping, type Node, scalar, visit } from "../source/provenance/tree";
import type { Path } from "../source/provenance/tree-path";
import { asTracedText } from "../source/provenance/values";
import { placeKey } from "../source/text/span";
import type { View } from "./session";
import { leftAsWritten, SET_ELSEWHERE, standInsBehind, unknownIn } from "./values";

/** The printer doubles each `$`, but that of a reference must stay single. No text has this noncharacter. */
const DOLLAR = "\ufdd0";
const PROJECT_NAME = "COMPOSE_PROJECT_NAME";
const MAX_NAMES = 10;

/** A value as a Compose file has it, with the variables put in, before its short form or its path is worked out. */
interface Written extends Traced {
  readonly shown: Marked;
}

/** Whether all of a node was made from one short form, such as `"${PORT}:80"`. */
function isOnePiece(node: Node): boolean {
  let isOne = true;
  visit(node, ({ file, start }) => (isOne &&= file === node.file && start === node.start));
  return isOne;
}

/** Takes out of a model all that was concluded from stand-ins, and puts back what is written there. */
class WithoutStandIns {
  /** The scalars that it has made. Their secrets are masked. */
  readonly made = new Set<Node>();
  private readonly written = new Map<string, Written>();

  constructor(private readonly view: View) {
    for (const root of view.analysis.resolution.documents) {
      visit(root, (node, path) => {
        if (node.kind === "mapping" || node.kind === "sequence" || unknownIn(node).length === 0) return;
        this.written.set(placeKey(node), { ...asTracedText(node), shown: view.secrets.node(node, path, root) });
      });
    }
  }

  node(node: Node, path: Path): Node {
    const isLeaf = node.kind !== "mapping" && node.kind !== "sequence";
    const name = this.afterProjectName(node, path);
    if (name !== undefined) return this.make(`${DOLLAR}{${PROJECT_NAME}}${name}`, node);
    if (isLeaf && this.view.analysis.standsIn(node.file)) return this.make(SET_ELSEWHERE, node);
    if (unknownIn(node).length > 0 && (isLeaf || isOnePiece(node))) return this.make(this.textOf(node, path), node);
    if (node.kind !== "mapping") return mapChildren(node, (item, index) => this.node(item, [...path, index]));
    return mapping(new Map(Array.from(node.value, ([key, value]) => this.entry(key, value, [...path, key]))), node);
  }

  /** The rest of a name that Compose makes from that of the project, if only an example gives that. */
  private afterProjectName({ value }: Node, path: Path): string | undefined {
    const project = this.view.analysis.resolution.variables.get(PROJECT_NAME);
    if (!project || !isAssumed(project) || path.at(-1) !== "name") return undefined;
    const rest = path.length === 1 ? "" : `_${path[1]}`;
    return value === project.value + rest ? rest : undefined;
  }

  private make(text: string, from: Node): Node {
    const node = scalar(text, from, []);
    this.made.add(node);
    return node;
  }

  /** A key is made from a variable where it is written as an item of a list. */
  private entry(key: string, value: Node, path: Path): [string, Node] {
    const item = this.written.get(placeKey(value));
    const inKey = item?.value.startsWith(key) ? slice(item, 0, key.length) : undefined;
    if (!item || !inKey || unknownIn(inKey).every(({ at }) => at === key.length)) return [key, this.node(value, path)];
    const name = this.show({ ...inKey, shown: item.shown.slice(0, key.length) });
    if (item.value !== key) return [name, this.node(value, path)];
    return [name, isText(value) && value.value !== "" ? this.make(SET_ELSEWHERE, value) : value];
  }

  private textOf(node: Node, path: Path): string {
    const { secrets, analysis } = this.view;
    const written = this.written.get(placeKey(node));
    // The value of `- KEY=${A}` is a part of what is written, and a name may be made from another value.
    const isOwn = isText(node) && (!written || written.value.endsWith(`=${node.value}`) || path.at(-1) === "name");
    if (isOwn) return this.show({ ...node, shown: secrets.node(node, path, analysis.resolution.model) });
    return written ? this.show(written) : SET_ELSEWHERE;
  }

  private show(text: Written): string {
    const known = leftAsWritten(text, text.shown, this.view.secrets, DOLLAR);
    return known ? this.view.style.reveal(known) : SET_ELSEWHERE;
  }
}

/** What is not known, and what stood in for it. */
function notesOn({ analysis, secrets, style }: View): string[] {
  const { resolution, workspace } = analysis;
  const namesOf = (references: typeof resolution.references): string[] => [
    ...new Set(
      references.filter(({ definition }) => isAssumed(definition)).map((one) => style.show(secrets.name(one))),
    ),
  ];
  const note = (lead: string, names: readonly string[]): string[] =>
    names.length > 0 ? [`${lead}: ${listed(atMost(names, MAX_NAMES))}`] : [];
  const absent = resolution.files.flatMap(({ standsFor }) => (standsFor ? visible(workspace.show(standsFor)) : []));
  return [
    ...note("Not here, and known only by an example", [...new Set(absent)]),
    ...note("Set elsewhere, and left as written", namesOf(resolution.references)),
    ...note("The files or profiles may differ, since they depend on", namesOf(standInsBehind(resolution.selectors))),
  ];
}

/** What `config --mask` prints for the project of a file, below the errors for which Compose would refuse it. */
export function resolvedText(view: View): string {
  const { analysis, secrets, style, problems } = view;
  const { resolution, workspace } = analysis;
  const errors = describeErrors(problems, { secrets, workspace }).map(
    (error) => `error: ${visible(formatPlace(error))}: ${style.show(error.message)}`,
  );
  const without = new WithoutStandIns(view);
  const known = without.node(resolution.model, []) as Mapping;
  const model = style.options.showSecrets ? known : maskModel(known, secrets, without.made);
  const comments = [...errors, ...notesOn(view)].map((line) => `# ${line}\n`);
  return comments.join("") + printConfig({ ...resolution, model }).replaceAll(DOLLAR, "$");
}
