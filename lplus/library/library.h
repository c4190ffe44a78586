// What every model can use without an #include. Both engines compile these headers, and only the parts in use.
//
// A function with no body is in an extern "C" block (the C library's; lplus/support/cmath.py for the Python engine)
// or in an extern "host" block (a method of the runtime's Host, named without its leading underscores).

#include "macros.h"
#include "c_math.h"
#include "c_memory.h"
#include "c_strings.h"
#include "c_stdio.h"
#include "c_varargs.h"
#include "c_system.h"
#include "random.h"
#include "derivation.h"
#include "vectors.h"
#include "companions.h"
#include "surfaces.h"
#include "window.h"
#include "light.h"
#include "mtg.h"
#include "data.h"
#include "chains.h"
#include "weather.h"
