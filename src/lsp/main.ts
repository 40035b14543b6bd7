// The language server on Node. It is bundled apart, so that no other command loads it.

import { tuningNode } from "../node/tuning";
import { EditorFiles } from "./files";
import { serve } from "./serve";

serve(new EditorFiles(tuningNode));
