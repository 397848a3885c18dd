import { checkName } from '../git/ref-names.ts';
import { connect, explainFailure, isRefusal } from '../github/api.ts';
import type { WorkflowEvent } from '../github/event.ts';
import { type CommentMode, upsertComment } from '../github/sticky-comment.ts';
import type { Warn } from '../support/errors.ts';

export interface CommentOptions {
  event: WorkflowEvent;
  name: string;
  token: string;
  mode: CommentMode;
  hasFindings: boolean;
  body: string;
  notice: (message: string) => void;
  warn: Warn;
}

const RESTRICTED_TOKEN =
  'No comment was posted, because pull requests from forks and Dependabot get a read-only token. ' +
  'The job summary has the report. To comment on these too, add the workflow_run recipe ' +
  "from Reachgate's docs/pull-requests.md.";

/** Posts or updates the pull request's comment. Never throws, so that a comment cannot change the verdict. */
export async function publishComment(options: CommentOptions): Promise<void> {
  const { event, name, token, mode, hasFindings, body, notice, warn } = options;
  if (mode === 'false' || token === '' || event.kind !== 'pull_request') return;
  if (event.repository === undefined || event.number === undefined) return;
  try {
    await upsertComment(await connect(event.apiUrl, event.repository, token), {
      pullNumber: event.number,
      name: checkName(name),
      body,
      create: mode === 'always' || hasFindings,
      runId: event.runId,
      relayed: false,
    });
  } catch (error) {
    // A fork's run still tries, since a private repository can choose to give it a token that writes.
    if (event.restricted && isRefusal(error)) notice(RESTRICTED_TOKEN);
    else warn(`The comment was not posted: ${explainFailure(error)}`);
  }
}
