import { Callable, type Compiled } from './callable.ts';
import type { LoadedModule } from './loaded-module.ts';
import type { NativeFunction } from './native-function.ts';

/** A native as its own module calls it. All nodes share the native itself, so local trace patterns go here. */
export class LocalNative extends Callable {
  constructor(
    private readonly home: LoadedModule,
    private readonly native: NativeFunction,
  ) {
    super(native.module, native.name, native.arity);
  }

  link(): Compiled {
    this.code = this.home.node.tracing.breakpoints.interceptNative(this.home, this, this.native.link());
    return this.code;
  }
}
