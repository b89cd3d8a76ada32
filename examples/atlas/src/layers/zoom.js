export function isDrawn({ minZoom = 0, maxZoom = 22 }, zoom) {
  return zoom >= minZoom && zoom <= maxZoom;
}
