// Describes what the plan makes of a tree of files, in a form that fits a table.
import { relative } from "node:path";
import { planBelow } from "../../src/repository/plan";
import { Projects } from "../../src/repository/projects";
import { notFollowedIn } from "../../src/repository/script-runs";
import { lineOf } from "../../src/source/text/span";
import { inMemory, PROJECT } from "../harness";

export const short = (path) => relative(PROJECT, path) || ".";
export const placeOf = (span) => `${short(span.file.path)}:${lineOf(span)}`;

/** A Compose file whose one service has an image and the given attributes. */
export const whole = (attributes = "", name = "web") => `services:\n  ${name}: {image: a, ${attributes}}\n`;
/** The same without an image, so that it needs a base. */
export const part = (attributes = "tty: true", name = "web") => `services:\n  ${name}: {${attributes}}\n`;

export const projectsOf = (files, options = {}) =>
  new Projects({ fileSystem: inMemory({ ".git/HEAD": "", ...files }), cwd: PROJECT, useExamples: true, ...options });

/** As flags: `-f a.yml -E a.env`, or `in FOLDER` where it names no file. */
export const flagsOf = ({ folder, set }) =>
  [
    ...(set.files.length > 0 ? set.files.map((path) => `-f ${short(path)}`) : [`in ${short(set.directory ?? folder)}`]),
    ...set.envFiles.map((path) => `-E ${short(path)}`),
    ...set.profiles.map((name) => `--profile ${name}`),
    ...(set.projectDirectory ? [`--project-directory ${short(set.projectDirectory)}`] : []),
    ...(set.fragment ? ["fragment"] : []),
  ].join(" ");

export const describeRun = (run) => `${run.name ?? run.origin} ${flagsOf(run)}`;

export const planOf = (files, folder = PROJECT) => planBelow(folder, projectsOf(files));
export const runsOf = (files) => planOf(files).runs.map(describeRun);

export function notFollowed(files) {
  const { scripts, projects } = planOf(files);
  return notFollowedIn(scripts, projects.repository).map(
    ({ path, span, reason }) => `${span ? placeOf(span) : short(path)} ${reason}`,
  );
}

const FILES = {
  ...Object.fromEntries(["a", "b", "c", "prod", "dev", "sub/a", "sub/b"].map((name) => [`${name}.yml`, whole()])),
  ...Object.fromEntries(["a", "prod", "dev", "sub/a"].map((name) => [`${name}.env`, ""])),
  "compose.yaml": whole(),
  "sub/compose.yaml": whole(),
};

/** The calls of Docker in a script, each once, among a few files that it may name. */
export function callsIn(name, text, more = {}) {
  const { scripts } = projectsOf({ ...FILES, ...more, [name]: text }).repository;
  return scripts.at(`${PROJECT}/${name}`).flatMap(({ commands }) => commands);
}

/** Those calls as flags. One that is not read exactly is `?`. */
export const flagsIn = (name, text, more = {}) => [
  ...new Set(
    callsIn(name, text, more).map((call) => (call.unknown ? "?" : flagsOf({ folder: call.directory, set: call }))),
  ),
];

export const withFiles = (files) => ({ ...FILES, ...files });
