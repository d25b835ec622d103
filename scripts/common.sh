# shellcheck shell=bash
# Shared by the checks in this folder. MVN names another way to call Maven.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
version=$(sed -n 's|^  <version>\(.*\)</version>|\1|p' "$root/bom/pom.xml")
jdk=${JAVA_HOME:+$JAVA_HOME/bin/}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# The release that today's code must stay compatible with.
released=a4eb92f
export version released

fail() {
  echo "FAILED: $1" >&2
  exit 1
}

java() {
  command "${jdk}java" -XX:TieredStopAtLevel=1 "$@"
}

# Takes a folder, and then Maven's arguments.
maven_in() {
  # shellcheck disable=SC2086
  (cd "$1" && ${MVN:-mvn --batch-mode --quiet} "${@:2}")
}

# Makes a local repository with no Sluice in it. All else links to the user's own, to save downloads.
new_repository() {
  local cache=${MAVEN_CACHE:-$HOME/.m2/repository} group
  mkdir -p "$1/dev"
  for group in "$cache"/* "$cache"/dev/*; do
    case ${group#"$cache"/} in
      dev | dev/sluice) ;;
      *) [[ ! -d $group ]] || ln -s "$group" "$1/${group#"$cache"/}" ;;
    esac
  done
}

# Copies the checkout as it is now, without what git ignores.
copy_checkout() {
  local file
  mkdir -p "$1"
  git -C "$root" ls-files -z --cached --others --exclude-standard |
    while IFS= read -r -d '' file; do
      [[ ! -e $root/$file ]] || printf '%s\0' "$file"
    done | tar -C "$root" --null -T - -cf - | tar -C "$1" -xf -
}

# The artifacts that the BOM lists. Each has a folder of its name.
published() {
  sed -n '/<dependencyManagement>/,/<\/dependencyManagement>/s|.*<artifactId>\(.*\)</artifactId>|\1|p' "$root/bom/pom.xml"
}

# Takes a commit. Prints a folder with its published jars, and with its command as sluice.jar.
# Each commit is built once, in target/.
jars_of() {
  # Bash turns this off inside $(...).
  set -e
  local commit jars modules module
  commit=$(git -C "$root" rev-parse --quiet --verify "$1^{commit}") ||
    fail "'$1' is no commit of this repository. A shallow clone may lack it: run git fetch --unshallow."
  jars=$root/target/commits/$commit
  if [[ ! -d $jars ]]; then
    echo "Building commit $1, once..." >&2
    mkdir -p "$work/checkout" "$work/$commit" "$root/target/commits"
    git -C "$root" archive "$commit" | tar -C "$work/checkout" -xf -
    modules=$(root=$work/checkout published | paste -sd, -)
    # This may run inside another Maven, whose own variables must not reach this one.
    MVN='env -u MAVEN_ARGS -u MAVEN_BASEDIR mvn --batch-mode --quiet' \
      maven_in "$work/checkout" --threads 2 -Dquick -Dmaven.test.skip -pl "$modules" -am package >&2
    for module in ${modules//,/ }; do
      cp "$work/checkout/$module/target/$module"-*.jar "$work/$commit/$module.jar"
    done
    cp "$work/checkout/cli/target/sluice.jar" "$work/$commit"
    # The folder gets its name in one step, so that an interrupted copy is not taken for a build.
    mv "$work/$commit" "$jars.$$"
    if [[ -d $jars ]]; then rm -rf "$jars.$$"; else mv "$jars.$$" "$jars"; fi
  fi
  echo "$jars"
}
