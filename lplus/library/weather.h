// Daily weather, from a file or generated. See docs/data.md, and data.h for how paths are found.
//
//     param const char *weather = "" "a daily table or a CIMIS export; if empty, generated Davis-like weather";
//     Start: { weather_read(weather); }
//     StartEach: { today = weather_day(StepNo()); }
//
// Day 0 is 1 January, and every year has 365 days. A file that is shorter than the run is repeated, with a warning.

extern "host" {
int __weather_read(const char *path);
int __weather_days(int file);
double __weather_number(int file, int day, int field);
void __weather_note(int file, int what);
}

struct WeatherDay {
  double tmin, tmax;  // air temperature [degrees C]
  double radiation;   // global solar radiation [MJ/m2]
  double rain;        // [mm]
  double eto;         // reference evapotranspiration [mm]
};

enum __WeatherNote { __WEATHER_GENERATED, __WEATHER_REPEATED, __WEATHER_NEGATIVE };

int __weather_file;  // 0 if the weather is generated
int __weather_seed = 1;
bool __weather_noted;

// Choose the weather: a file, or if `path` is empty, generated Davis-like weather. That depends on `seed` alone,
// not on the run's, and it draws nothing from ran.
void weather_read(const char *path, int seed = 1) {
  __weather_file = path[0] ? __weather_read(path) : 0;
  __weather_seed = seed;
  __weather_noted = false;
}

// Whether the weather is generated, and not from a file.
bool weather_is_generated() { return !__weather_file; }

// The weather of a day of the run. Days may be asked for in any order.
WeatherDay weather_day(int day) {
  WeatherDay w;
  w.tmin = __weather_number(__weather_file, day, 0);
  return w;
}
