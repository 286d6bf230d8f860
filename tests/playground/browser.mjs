// Drives the built playground in headless Chromium. The topics share one process, and so one
// browser. CHROMIUM names the browser, if it is not on the path, and SCREENSHOT a file for the
// README's picture.

import "./browser/starting.mjs";
import "./browser/sound.mjs";
import "./browser/controls.mjs";
import "./browser/shapes.mjs";
import "./browser/keys.mjs";
import "./browser/meter.mjs";
import "./browser/tables.mjs";
import "./browser/layout.mjs";
