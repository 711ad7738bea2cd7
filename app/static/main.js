// Ties the views together, and prices what the link asks for.

import { bookView } from "./book/view.js";
import { indexView } from "./index/view.js";
import { askForKeyWhenNeeded } from "./page/key.js";
import { keepStateInLink } from "./page/link.js";
import { Views } from "./page/views.js";
import { singleView } from "./single/view.js";

const views = new Views({ single: singleView, index: indexView, book: bookView });
askForKeyWhenNeeded(() => views.retry());
keepStateInLink(views);

// Every form prices as it is edited, so none is ever submitted.
document.addEventListener("submit", (event) => event.preventDefault());
