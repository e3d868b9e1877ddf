export class Region {
  id = 0
}
