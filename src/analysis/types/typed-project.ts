import type { Node as MorphNode, Project as MorphProject, SourceFile } from 'ts-morph';
import type { Kind } from '../flow/value.js';
import { isComponent } from '../../project/extensions.js';
import { InputError, messageOf } from '../../project/input-error.js';
import { lazyPackage } from '../../project/load-package.js';
import type { Node } from '../../syntax/ast.js';
import type { SourceModule } from '../../syntax/source-module.js';
import { findUpFrom } from '../../project/manifest.js';
import { pnpApiFor } from '../../project/plug-n-play.js';
import { pnpResolution } from './pnp-resolution.js';
import { kindOfType, type CompilerChecker } from './type-kinds.js';

const morph = lazyPackage<typeof import('ts-morph')>('ts-morph');

/** Answers type questions through ts-morph, which brings its own compiler and loads on the first question. */
export class TypedProject {
  private readonly byTsconfig = new Map<string | undefined, MorphProject>();

  /** Adding files one by one would build the program again for each. */
  include(files: readonly string[]): void {
    for (const file of files) if (!isComponent(file)) this.projectOf(file).addSourceFileAtPathIfExists(file);
  }

  readonly kindOf = (module: SourceModule, node: Node): Kind | undefined => {
    const found = this.nodeAt(module, node);
    const checker = found?.getProject().getTypeChecker().compilerObject;
    return found && kindOfType(checker as CompilerChecker, found.getType().compilerType);
  };

  /** What a list holds, if its type says strings or numbers. */
  elementOf(module: SourceModule, list: Node): 'text' | 'number' | undefined {
    const element = this.nodeAt(module, list)?.getType().getNumberIndexType()?.getBaseTypeOfLiteralType();
    return element?.isString() ? 'text' : element?.isNumber() ? 'number' : undefined;
  }

  private nodeAt(module: SourceModule, { range: [start, end] }: Node): MorphNode | undefined {
    if (module.component) return undefined;
    return this.fileWith(module.file, module.text).getDescendantAtStartWithWidth(start, end - start);
  }

  fileWith(file: string, text: string): SourceFile {
    const project = this.projectOf(file);
    const known = project.getSourceFile(file);
    return known?.getFullText() === text ? known : project.createSourceFile(file, text, { overwrite: true });
  }

  private projectOf(file: string): MorphProject {
    const tsConfigFilePath = findUpFrom(file, 'tsconfig.json');
    let project = this.byTsconfig.get(tsConfigFilePath);
    if (!project) {
      const { Project, ModuleKind, ScriptTarget, ts } = morph();
      const defaults = tsConfigFilePath
        ? {}
        : { strict: true, target: ScriptTarget.ESNext, module: ModuleKind.Preserve };
      try {
        project = new Project({
          tsConfigFilePath,
          ...(pnpApiFor(file) && { resolutionHost: pnpResolution(ts) }),
          compilerOptions: { ...defaults, allowJs: true, noEmit: true },
        });
      } catch (error) {
        throw new InputError(`${tsConfigFilePath} cannot be used: ${messageOf(error)}`);
      }
      this.byTsconfig.set(tsConfigFilePath, project);
    }
    return project;
  }
}
