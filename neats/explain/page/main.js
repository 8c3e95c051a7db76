// Starts the parts of the page. The drawing comes first, as it may change the view that the others show.

import { startCanvas } from "./canvas.js";
import { startControls } from "./controls.js";
import { data } from "./data.js";
import { startDetails } from "./details.js";
import { startListings } from "./listings.js";
import { change, chooseError } from "./state.js";

startCanvas();
startListings();
startDetails();
startControls();
if (data.errors.length) chooseError(0);
else change({ chosen: {} });
