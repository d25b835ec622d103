/** An application that knows Sluice only from a Maven repository. */
@NullMarked
package com.example.consumer;

import org.jspecify.annotations.NullMarked;
