import { servicesOf } from "../../../model/finish/workloads";
import type { Project } from "../../../repository/projects";
import type { DetailedFinding } from "../findings";

const known = new WeakMap<Project, Project>();

export function inEveryProfile(project: Project): Project {
  const { services, resolution } = project.analysis;
  if (services.size === servicesOf(resolution.allProfilesModel).size) return project;
  const whole = known.get(project) ?? project.reopen({ profiles: ["*"] });
  known.set(project, whole);
  return whole;
}

/** Two services that want the same port or name are no fault where their profiles are never on together. */
const isClash = ({ rule, path }: DetailedFinding): boolean =>
  rule === "port-conflict" || (rule === "invalid-model" && path?.text.endsWith(".container_name") === true);

export function findInEveryProfile(project: Project, find: (project: Project) => DetailedFinding[]): DetailedFinding[] {
  const all = find(inEveryProfile(project));
  return all.some(isClash) ? [...all.filter((finding) => !isClash(finding)), ...find(project).filter(isClash)] : all;
}
