import { withRoom } from './literal.js';

const DECAY = 0.95;
const RESCALE_ABOVE = 1e100;

/** Variables by their part in recent conflicts (VSIDS), in a binary heap. */
export class VariableOrder {
  private activities = new Float64Array(8);
  private heap = new Int32Array(8);
  /** By variable: its index in the heap plus one, or 0 if it is not there. */
  private places = new Int32Array(8);
  private size = 0;
  private increment = 1;

  add(variable: number): void {
    if (variable >= this.places.length) {
      this.activities = withRoom(this.activities, variable + 1);
      this.heap = withRoom(this.heap, variable + 1);
      this.places = withRoom(this.places, variable + 1);
    }
    if (this.places[variable] === 0) this.rise(variable, this.size++);
  }

  /** Removes the most active variable. There must be one. */
  pop(): number {
    const { heap, places, activities } = this;
    const top = heap[0];
    const last = heap[--this.size];
    let index = 0;
    for (let child = 1; child < this.size; child = 2 * index + 1) {
      if (child + 1 < this.size && activities[heap[child + 1]] > activities[heap[child]]) child++;
      if (activities[heap[child]] <= activities[last]) break;
      heap[index] = heap[child];
      places[heap[index]] = index + 1;
      index = child;
    }
    heap[index] = last;
    places[last] = index + 1;
    places[top] = 0;
    return top;
  }

  bump(variable: number): void {
    if ((this.activities[variable] += this.increment) > RESCALE_ABOVE) {
      this.activities = this.activities.map((activity) => activity / RESCALE_ABOVE);
      this.increment /= RESCALE_ABOVE;
    }
    if (this.places[variable] > 0) this.rise(variable, this.places[variable] - 1);
  }

  decay(): void {
    this.increment /= DECAY;
  }

  private rise(variable: number, from: number): void {
    const { heap, places, activities } = this;
    let index = from;
    while (index > 0 && activities[heap[(index - 1) >> 1]] < activities[variable]) {
      heap[index] = heap[(index - 1) >> 1];
      places[heap[index]] = index + 1;
      index = (index - 1) >> 1;
    }
    heap[index] = variable;
    places[variable] = index + 1;
  }
}
