/* zeta_kernel.h in every width. */
#ifndef GOF_ZETA_H
#define GOF_ZETA_H

#include "numerics/vector.h"

#define GOF_TEMPLATE "models/zeta_kernel.h"
#include "numerics/instantiate.h"

#endif
