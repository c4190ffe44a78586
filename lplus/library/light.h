// Light with no companion file. Once a model names a source, each E1, E2 and EA20 receives the light on the organ
// that is drawn after it. Up is +y, south is +x and west is +z. See docs/light.md.

// What LightAnswer can put in a query.
enum LightQuantity {
  LIGHT_INCIDENT,        // on both sides together, for each unit of area
  LIGHT_UPPER,           // on the upper side, likewise
  LIGHT_LOWER,           // on the underside, likewise
  LIGHT_ABSORBED,        // absorbed, for each unit of area
  LIGHT_ABSORBED_TOTAL   // absorbed by the whole organ
};

extern "host" {
void __light_sky(double latitude, int day, double clear, double strength);
void __light_quasimc_sky(double latitude, int day, double turbidity, double strength);
void __light_sun(double elevation, double azimuth, double strength);
void __light_source(int id, double x, double y, double z, double strength);
void __light_optics(int color, int band, int underside, double reflectance, double transmittance);
void __light_answer(int slot, int what, int band);
void __light_rays(int count, int depth);
void __light_refresh(int steps);
void __light_expire();
}

// A day's sun and sky, at degrees north. `clear` is 0 for overcast, and level ground receives `strength`.
void LightSky(double latitude, int day, double clear = 1, double strength = 1) {
  __light_sky(latitude, day, clear, strength);
}

// In place of LightSky, the clear sky of QuasiMC, to compare with work that used it.
void LightQuasiMCSky(double latitude, int day, double turbidity = 2.45, double strength = 1) {
  __light_quasimc_sky(latitude, day, turbidity, strength);
}

// A sun that stands still, at degrees above the horizon and clockwise from north. Level ground receives `strength`.
void LightSun(double elevation, double azimuth, double strength = 1) { __light_sun(elevation, azimuth, strength); }

// Set beam number `id`, which travels along x, y, z. A surface that faces it receives `strength`.
void LightSource(int id, double x, double y, double z, double strength = 1) { __light_source(id, x, y, z, strength); }

// How what is drawn in a colour scatters light, on both sides: in one waveband, or in all. Other colours are black.
void LightOptics(int color, double reflectance, double transmittance, int band = -1) {
  __light_optics(color, band, 0, reflectance, transmittance);
}

// After LightOptics, other values for light that meets the underside.
void LightUnderside(int color, double reflectance, double transmittance, int band = -1) {
  __light_optics(color, band, 1, reflectance, transmittance);
}

// What a query's parameter number `slot`, from 0, receives. By default, slot n has band n's incident light.
void LightAnswer(int slot, LightQuantity what, int band = 0) { __light_answer(slot, what, band); }

// How many rays are traced, and how many surfaces each may meet.
void LightRays(int count, int depth = 5) { __light_rays(count, depth); }

// Trace only once in so many steps. In between, a query keeps its answer, unless its first parameter is 0.
void LightRefresh(int steps) { __light_refresh(steps); }

// Trace again before light is next read, whatever LightRefresh says: after pruning, for instance.
void LightExpire() { __light_expire(); }
