// Daily weather, from a file or generated. See docs/data.md, and data.h for how paths are found.
//
//     param const char *weather = "" "a daily table or a CIMIS export; if empty, generated Davis-like weather";
//     Start: { weather_read(weather); }
//     StartEach: { today = weather_day(StepNo() - 1); }  // steps count from 1
//
// Day 0 is 1 January, and every year has 365 days. A file that is shorter than the run is repeated, with a warning.

extern "host" {
int __weather_read(const char *path);
int __weather_start(int file);  // which of the file's days is its first 1 January
int __weather_days(int file);
double __weather_number(int file, int day, int field);
void __weather_repeating(int file);
void __weather_generating();
}

// One day's weather.
struct WeatherDay {
  double tmin, tmax;  // air temperature [degrees C]
  double radiation;   // global solar radiation [MJ/m2]
  double rain;        // [mm]
  double eto;         // reference evapotranspiration [mm]
};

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

// A number between 0 and 1 that depends on the seed, the day and its use alone: SplitMix64 of a counter.
double __weather_uniform(int day, int use) {
  unsigned long x = ((unsigned long)(unsigned int)__weather_seed << 36) + 8 * ((unsigned long)day + 64) + use;
  x *= 0x9E3779B97F4A7C15UL;
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9UL;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EBUL;
  return ((long)((x ^ (x >> 31)) >> 12) + 0.5) / 4503599627370496.0;
}

// Noise of mean 0 and deviation 1 that lasts for a few days.
double __weather_spell(int day, int use) {
  double sum = 0;
  for (int ago = 9; ago >= 0; ago--) sum = 0.65 * sum + __weather_uniform(day - ago, use) - 0.5;
  return sum * sqrt(12 * (1 - 0.65 * 0.65));
}

// Assumed values for the middle of each month, in round figures for Davis, California.
const double __weather_normals[5][12] = {
    {3.3, 4.7, 6.1, 7.7, 10.6, 13.0, 13.6, 13.1, 12.2, 9.5, 5.5, 3.0},         // minimum temperature
    {12.6, 16.0, 19.0, 22.6, 27.2, 31.5, 34.0, 33.5, 31.7, 26.2, 18.2, 12.7},  // maximum temperature
    {0.46, 0.55, 0.62, 0.68, 0.71, 0.73, 0.73, 0.72, 0.70, 0.64, 0.54, 0.46},  // share of sunlight that gets through
    {0.35, 0.34, 0.26, 0.15, 0.08, 0.03, 0.003, 0.006, 0.03, 0.10, 0.23, 0.33},  // chance of rain
    {9.0, 10.0, 8.0, 6.0, 5.5, 4.0, 2.0, 3.0, 5.0, 7.0, 8.0, 9.0}};            // mean rain of a wet day

double __weather_normal(int quantity, int day) {
  double months = (day % 365 + 0.5) * 12 / 365 + 11.5;
  int before = (int)months;
  double first = __weather_normals[quantity][before % 12];
  return first + (__weather_normals[quantity][(before + 1) % 12] - first) * (months - before);
}

// Radiation above the atmosphere at 38.5 degrees north: equations 21 to 25 of FAO-56.
double __weather_sunlight(int day) {
  double season = 2 * M_PI * (day % 365 + 1) / 365, latitude = 38.5 * M_PI / 180;
  double declination = 0.409 * sin(season - 1.39), sunset = acos(-tan(latitude) * tan(declination));
  double height = sunset * sin(latitude) * sin(declination) + cos(latitude) * cos(declination) * sin(sunset);
  return 24 * 60 / M_PI * 0.082 * (1 + 0.033 * cos(season)) * height;
}

WeatherDay __weather_generated(int day) {
  // A day often keeps the draw of the day before, so that wet days come in runs.
  int drawn = day;
  while (drawn > day - 10 && __weather_uniform(drawn, 0) < 0.4) drawn--;
  double chance = __weather_normal(3, day);
  bool wet = __weather_uniform(drawn, 1) < chance;
  double cloud = (wet ? 1 : 0) - chance, warmth = __weather_spell(day, 2);
  double haze = (0.05 + 0.7 * chance) * (__weather_uniform(day, 3) - 0.5);
  double clearness = __weather_normal(2, day) - 0.25 * cloud + haze;
  WeatherDay w;
  w.tmin = __weather_normal(0, day) + 2 * cloud + 1.6 * warmth + 1.6 * __weather_spell(day, 4);
  w.tmax = __weather_normal(1, day) - 3 * cloud + 3 * warmth;
  if (w.tmax < w.tmin + 1) w.tmax = w.tmin + 1;
  w.radiation = __weather_sunlight(day) * (clearness > 0.79 ? 0.79 : clearness);
  w.rain = wet ? -__weather_normal(4, day) * log(__weather_uniform(day, 5)) : 0;
  w.eto = 0.0135 * ((w.tmin + w.tmax) / 2 + 17.8) * w.radiation / 2.45;  // Hargreaves (1975)
  return w;
}

// The weather of a day of the run. Days may be asked for in any order.
WeatherDay weather_day(int day) {
  if (day < 0 || day > 100000000) __fail("there is no weather for day %d: days count from 0", day);
  int file = __weather_file;
  if (!file) {
    if (!__weather_noted) __weather_generating();
    __weather_noted = true;
    return __weather_generated(day);
  }
  int days = __weather_days(file), period = days - days % 365;
  int at = day + __weather_start(file);
  if (at >= days && period) {
    if (!__weather_noted) __weather_repeating(file);
    __weather_noted = true;
    at = days - period + (at - days) % period;
  }
  WeatherDay w;
  w.tmin = __weather_number(file, at, 0);
  w.tmax = __weather_number(file, at, 1);
  w.radiation = __weather_number(file, at, 2);
  w.rain = __weather_number(file, at, 3);
  w.eto = __weather_number(file, at, 4);
  return w;
}
