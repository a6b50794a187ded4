/* The streams from before the standard, which were in no namespace. */
#include <fstream>
#include <iomanip>
#include <iostream>
using namespace std;
