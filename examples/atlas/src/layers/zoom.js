export function isDrawn({ minZoom = 0, maxZoom = 24 }, zoom) {
  return zoom >= minZoom && zoom <= maxZoom;
}
