import { writeFiles } from './folders.ts';
import { commit, git } from './git.ts';
import { checkOut, hosted, testMerge } from './hosted.ts';
import { runAction } from './run.ts';

export const SOURCE = 'int parse(void) {\n  return 1;\n}\n\nint render(void) {\n  return 2;\n}\n';

/** lcov results for SOURCE, moved down by `shift` lines, in which `render` ran the given number of times. */
export function results(renderCalls, shift = 0) {
  const [parse, render] = [1 + shift, 5 + shift];
  const functions = `FN:${parse},parse\nFN:${render},render\nFNDA:1,parse\nFNDA:${renderCalls},render\n`;
  const lines = `DA:${parse},1\nDA:${parse + 1},1\nDA:${render},${renderCalls}\nDA:${render + 1},${renderCalls}\n`;
  return `SF:lib.c\n${functions}${lines}end_of_record\n`;
}

/** A hosted project with one source file, and a branch `topic` that is one commit ahead. */
export function gatedProject() {
  const project = hosted({ 'lib.c': SOURCE });
  git(project.work, 'checkout', '-q', '-b', 'topic');
  commit(project.work, { 'topic.txt': 'x\n' });
  git(project.work, 'checkout', '-q', 'main');
  return { ...project, pull: testMerge(project, 'topic') };
}

/** A job's workspace: a fresh checkout of the event's commit, with the results of its build. */
export function workspace(project, run, lcov, url = project.bare) {
  const folder = checkOut(project, run.env.GITHUB_SHA, { url });
  writeFiles(folder, { 'run.info': lcov });
  return folder;
}

export function job(project, run, lcov, inputs = {}, url = project.bare) {
  return runAction(workspace(project, run, lcov, url), { index: 'run.info', ...inputs }, run);
}

export const messages = ({ annotations }, level) =>
  annotations.filter((annotation) => annotation.level === level).map(({ message }) => message);
