package com.example.shop;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.crypto.factory.PasswordEncoderFactories;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;

/** The shop's own sign-in. It knows nothing of the dashboard, whose roles are properties. */
@Configuration
class Security {
  @Bean
  SecurityFilterChain rules(HttpSecurity http) throws Exception {
    return http.authorizeHttpRequests(
            requests ->
                requests
                    .requestMatchers("/orders/**", "/products/**", "/actuator/health", "/error")
                    .permitAll()
                    .anyRequest()
                    .authenticated())
        .csrf(csrf -> csrf.ignoringRequestMatchers("/orders"))
        .formLogin(Customizer.withDefaults())
        .build();
  }

  @Bean
  UserDetailsService staff(@Value("${shop.staff-password}") String password) {
    String hash = PasswordEncoderFactories.createDelegatingPasswordEncoder().encode(password);
    return new InMemoryUserDetailsManager(
        User.withUsername("admin").password(hash).roles("ADMIN").build(),
        User.withUsername("support").password(hash).roles("SUPPORT").build(),
        User.withUsername("clerk").password(hash).roles("CLERK").build());
  }
}
