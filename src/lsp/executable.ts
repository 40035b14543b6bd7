// The language server in the standalone executable, which has no V8 to tune.

import { serve } from "./serve";

serve();
