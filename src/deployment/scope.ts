/** How much of the project a run has verified, and as which runner. */
import type { ReportScope } from '../report/types.js';
import type { DeploymentPlan } from './plan.js';
import type { Project } from './project.js';

export function scopeOf({ migrations, runner }: Project, { jobs }: DeploymentPlan): ReportScope {
  const scripts = jobs.flatMap((job) => job.scripts);
  const files = new Set(scripts.map(({ span }) => span.source.name));
  return {
    ...(runner && { runner: runner.name }),
    ...(runner?.detectedIn && { detectedIn: runner.detectedIn }),
    verifiedFiles: files.size,
    foundFiles: new Set(migrations.map(({ path }) => path)).size,
  };
}
