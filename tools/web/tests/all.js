// One process for all the tests, so that they share a browser and run one at a time.
import "./counts.js";
import "./exercise.js";
import "./lecture.js";
import "./map.js";
import "./controls.js";
import "./files.js";
import "./workbench.js";
