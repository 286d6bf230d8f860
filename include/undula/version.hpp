#pragma once

// The build reads the package's version from these three lines.
#define UNDULA_VERSION_MAJOR 1
#define UNDULA_VERSION_MINOR 3
#define UNDULA_VERSION_PATCH 0
