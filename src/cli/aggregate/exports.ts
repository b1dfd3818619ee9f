import type { AnswerName } from '../../messages/answers.js';
import { InputError } from '../../messages/errors.js';
import type { ProjectView } from '../../messages/project-view.js';
import { listed, quote } from '../../messages/wording.js';
import type { AggregateFlags } from './flags.js';
import type { Destination } from '../terminal/output.js';

interface Export extends Destination {
  content: (views: ProjectView[]) => Iterable<string>;
}

/** The files for other tools that the flags ask for. */
export async function wantedExports(flags: AggregateFlags): Promise<Export[]> {
  const { labelStudio, conll, coco } = flags;
  refuseIdleFlags(flags);
  const exports: Export[] = [];
  if (labelStudio !== undefined) {
    const { labelStudioFile } = await import('../../formats/exports/label-studio.js');
    // Each question's project is named after its control.
    const nameOf = ({ project }: ProjectView): string | undefined =>
      flags.allQuestions
        ? project.slice(flags.project === undefined ? 0 : flags.project.length + 1)
        : (flags.fromName ?? flags.question);
    const content: Export['content'] = (views) =>
      labelStudioFile(
        views.map((view) => [view, nameOf(view)]),
        flags,
      );
    exports.push({ flag: '--label-studio', path: labelStudio, content });
  }
  if (conll !== undefined) {
    const { conllFile } = await import('../../formats/exports/conll.js');
    exports.push(ofOneProject({ flag: '--conll', path: conll }, ['spans'], conllFile));
  }
  if (coco !== undefined) {
    const { cocoFile } = await import('../../formats/exports/coco.js');
    exports.push(
      ofOneProject({ flag: '--coco', path: coco }, ['boxes', 'mask'], (view) => cocoFile(view, flags)),
    );
  }
  return exports;
}

function refuseIdleFlags({
  labelStudio,
  coco,
  fromName,
  toName,
  asRating,
  pictureSize,
  maskLabel,
  allQuestions,
}: AggregateFlags): void {
  if (labelStudio === undefined && (fromName ?? toName ?? asRating) !== undefined)
    throw new InputError('--from-name, --to-name and --as-rating go with --label-studio FILE.');
  if ((labelStudio ?? coco) === undefined && (pictureSize ?? maskLabel) !== undefined)
    throw new InputError('--picture-size and --mask-label go with --label-studio FILE or --coco FILE.');
  if (allQuestions && fromName !== undefined)
    throw new InputError(
      'With --all-questions each control has the name of its question, so leave out --from-name.',
    );
}

function ofOneProject(
  destination: Destination,
  kinds: AnswerName[],
  write: (view: ProjectView) => Iterable<string>,
): Export {
  const content: Export['content'] = (views) => {
    const fitting = views.filter(({ settings }) => kinds.includes(settings.answer));
    if (fitting.length === 1) return write(fitting[0]);
    const names = (texts: string[]): string => listed([...new Set(texts)].map(quote));
    throw new InputError(
      fitting.length === 0
        ? `${destination.flag} writes answers of the kind ${kinds.map(quote).join(' or ')}, and these are of the kind ${names(views.map(({ settings }) => settings.answer))}.`
        : `${destination.flag} holds one question, and there are several: ${names(fitting.map(({ project }) => project))}. Choose one with --question.`,
    );
  };
  return { ...destination, content };
}
