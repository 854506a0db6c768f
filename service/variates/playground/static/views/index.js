import { grade } from "./grade.js";
import { methods } from "./methods.js";
import { estimate, integrate } from "./montecarlo.js";
import { probabilities } from "./probabilities.js";
import { recipe } from "./recipe.js";
import { sample } from "./sample.js";
import { steps } from "./steps.js";

export const VIEWS = { sample, steps, methods, probabilities, recipe, integrate, estimate, grade };
