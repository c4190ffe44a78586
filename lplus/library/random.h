// Random numbers: lpfg's ran, and glibc's rand and drand48. Each has a stream of its own.

extern "host" {
long __seed(long otherwise);  // the run's --seed, if it has one
}

// The 48-bit linear congruential generator of POSIX.
unsigned long __next48(unsigned long state) { return (state * 0x5DEECE66D + 11) & 0xFFFFFFFFFFFF; }

unsigned long __ran_state = (unsigned int)__seed(0x330E);

// Start ran's stream again from a seed.
void sran(long seed) { __ran_state = (unsigned int)seed; }

// A number drawn uniformly between 0 and range.
double ran(double range) {
  __ran_state = __next48(__ran_state);
  return range * ((long)__ran_state / 281474976710656.0);
}

unsigned long __seeded48(long seed) { return (unsigned long)(unsigned int)seed << 16 | 0x330E; }
unsigned long __drand48_state = __seed(0) == __seed(1) ? __seeded48(__seed(0)) : 0;

// POSIX's 48-bit generator: seed it, or draw from 0 to 1, from 0 to 2^31, or any int.
void srand48(long seed) { __drand48_state = __seeded48(seed); }
double drand48() { return (long)(__drand48_state = __next48(__drand48_state)) / 281474976710656.0; }
long lrand48() { return (__drand48_state = __next48(__drand48_state)) >> 17; }
long mrand48() { return (int)((__drand48_state = __next48(__drand48_state)) >> 16); }

// Like drand48, with its state in three numbers of your own.
double erand48(unsigned short *parts) {
  unsigned long state = __next48(parts[0] | (unsigned long)parts[1] << 16 | (unsigned long)parts[2] << 32);
  for (int i = 0; i < 3; i++) parts[i] = state >> 16 * i;
  return (long)state / 281474976710656.0;
}

// rand is the additive generator r[i] = r[i - 3] + r[i - 31], filled by the minimal standard generator.
struct __Additive {
  unsigned int ring[31];
  int oldest;

  __Additive(unsigned int seed) {
    int value = seed ? seed : 1;
    for (int i = 0; i < 31; i++) {
      ring[i] = value;
      value = 16807L * value % 2147483647;
      if (value < 0) value += 2147483647;
    }
    oldest = 3;
    for (int i = 0; i < 310; i++) next();
  }

  int next() {
    unsigned int value = ring[oldest] += ring[(oldest + 28) % 31];
    oldest = (oldest + 1) % 31;
    return value >> 1;
  }
};

__Additive __rand_state(__seed(1));

// C's generator: draw from 0 to RAND_MAX, or seed it.
int rand() { return __rand_state.next(); }
void srand(unsigned int seed) { __rand_state = __Additive(seed); }
long random() { return rand(); }
void srandom(unsigned int seed) { srand(seed); }
