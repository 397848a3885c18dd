import { mergeBase } from '../git/ancestry.ts';
import type { Remote } from '../git/remote.ts';
import type { PullRequestEvent, WorkflowEvent } from '../github/event.ts';

/** The commit that the checked-out commit `head` is a change to. */
export function baseCommit(event: WorkflowEvent, remote: Remote, head: string): string | undefined {
  const parents = remote.checkout.parentsOf(head);
  switch (event.kind) {
    case 'pull_request':
      return pullRequestBase(event, remote, head, parents);
    case 'merge_group':
      return event.baseSha ?? parents[0];
    case 'push':
      return event.before ?? parents[0];
    default:
      return parents[0];
  }
}

/** The event's `base.sha` can be older than what GitHub merged, so it is the last resort. */
function pullRequestBase(event: PullRequestEvent, remote: Remote, head: string, parents: string[]): string | undefined {
  const { sha, headSha, baseSha } = event;
  if (head === headSha && baseSha !== undefined) {
    // The branch was checked out unmerged: what the target gained since they parted is not its loss.
    return mergeBase(remote, head, baseSha) ?? baseSha;
  }
  if (parents.length === 2 && (parents[1] === headSha || head === sha)) return parents[0];
  // An earlier step may have committed on top of the merge.
  const mergeParents = sha !== undefined && remote.checkout.holds([sha]) ? remote.checkout.parentsOf(sha) : [];
  return mergeParents.length === 2 ? mergeParents[0] : baseSha;
}
