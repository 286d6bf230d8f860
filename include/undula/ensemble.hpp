#pragma once

#include <undula/ensemble/unison.hpp>
