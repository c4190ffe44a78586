// time.h, and the rest of stdlib.h.

extern "host" {
void exit(int status);
void abort();
long clock();
long __time();                                                   // SOURCE_DATE_EPOCH fixes it
void __format_time(char *text, long size, const char *pattern, long seconds, bool local);
long __variable_length(const char *name);                        // of an environment variable; -1 if it is not set
void __variable(char *text, const char *name);
}

char *getenv(const char *name) {
  long length = __variable_length(name);
  if (length < 0) return NULL;
  char *text = new char[length + 1];
  __variable(text, name);
  return text;
}

time_t time(time_t *copy) {
  time_t now = __time();
  if (copy) *copy = now;
  return now;
}
double difftime(time_t later, time_t earlier) { return later - earlier; }

struct tm { int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst; };

extern "host" {
long __make_time(int year, int month, int day, int hour, int minute, int second, bool local);
}

tm *__split_time(time_t seconds, bool local) {
  static tm t;
  char text[64];
  __format_time(text, sizeof text, "%S %M %H %d %m %Y %w %j", seconds, local);
  sscanf(text, "%d %d %d %d %d %d %d %d", &t.tm_sec, &t.tm_min, &t.tm_hour, &t.tm_mday, &t.tm_mon, &t.tm_year,
         &t.tm_wday, &t.tm_yday);
  t.tm_mon -= 1;
  t.tm_year -= 1900;
  t.tm_yday -= 1;
  return &t;
}
tm *localtime(const time_t *seconds) { return __split_time(*seconds, true); }
tm *gmtime(const time_t *seconds) { return __split_time(*seconds, false); }

time_t __join_time(const tm *t, bool local) {
  return __make_time(t->tm_year + 1900, t->tm_mon + 1, t->tm_mday, t->tm_hour, t->tm_min, t->tm_sec, local);
}
time_t mktime(tm *t) {
  time_t seconds = __join_time(t, true);
  *t = *localtime(&seconds);
  return seconds;
}

size_t strftime(char *text, size_t size, const char *pattern, const tm *t) {
  __format_time(text, size, pattern, __join_time(t, false), false);
  return strlen(text);
}
char *asctime(const tm *t) {
  static char text[40];
  strftime(text, sizeof text, "%a %b %e %H:%M:%S %Y\n", t);
  return text;
}
char *ctime(const time_t *seconds) { return asctime(localtime(seconds)); }
