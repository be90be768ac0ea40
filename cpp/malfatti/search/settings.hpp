// Every number that tunes the search. They trade time for quality: feasibility rests on none.
//
// Unless a line says otherwise, a softness is as in RelaxOptions, a value is in units of what one
// typical ball is worth, a chance is per draw, and a length is in radii. A number is drawn afresh
// from a Range at each use, since no one choice suits every problem.
#pragma once

#include "malfatti/local/harden.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti::settings {

// One setting for radii that are free, and one for radii that are tied by ratios.
template <class Value>
struct FreeOrTied {
  Value free;
  Value tied;

  [[nodiscard]] Value of(const Problem& problem) const { return problem.tied() ? tied : free; }
};

// How far a value is through a range, from 0 to 1.
inline double share_of(Range range, double value) {
  return std::clamp((value - range.low) / (range.high - range.low), 0.0, 1.0);
}

// The softness at which balls slip past each other.
inline constexpr double kLoose = 0.33;

// For the many packings hardened on the way. Only the best gets a larger budget, at the end.
inline constexpr HardeningBudget kQuickBudget{.newton_work = 3e6, .stiffest = 1e-5, .steps = 100};

// Who explores, and in what portions (search.cpp).
namespace batches {
// Under an iteration budget, the budget alone sets the number of explorers.
inline constexpr Index kTrialsPerExplorer = 100;
inline constexpr Index kFewestExplorers = 2;  // under volume, a walk and a refill
inline constexpr Index kMostExplorers = 16;
// Among this many balls trials are few, and all threads work on one packing.
inline constexpr Index kFewestForTeam = 30'000;
inline constexpr Index kFreshEvery = 4;  // one explorer in so many ignores a given start
// Soft balls need one scale of size: no walk if greedy's largest radius is this many medians.
inline constexpr double kWidestSpread = 12;
// Batches start short, for small budgets and early targets, and grow to some milliseconds.
inline constexpr Index kFirstTrials = 2;
inline constexpr Index kMoreTrialsPerRound = 2;
inline constexpr Index kMostTrials = 256;
// Trials times k times n, as larger trials take longer.
inline constexpr Index kMostCoordinates = 3000;
}  // namespace batches

// The polish of the best packing, kept in proportion to the search (search.cpp).
namespace last_polish {
// Its estimated time is kept back from a time limit, up to a share of that limit.
inline constexpr double kSecondsPerSectionWork = 1.5e-7;
inline constexpr double kSecondsPerBall = 3e-4;
inline constexpr double kLargestTimeShare = 0.15;
// The work allowed for one Newton step follows the time left or, with an iteration budget, where
// the clock must have no say, the number of balls and of trials.
inline constexpr double kWorkPerBallAndTrial = 4e2;
inline constexpr double kWorkPerBall = 1e5;
inline constexpr double kWorkPerBallByVolume = 2e3;
inline constexpr double kLeastWork = 3e7;
// Some take far more, which is allowed only where steps cost less than this share of that work.
inline constexpr double kPersistentShare = 0.25;
inline constexpr double kHopelessShare = 2;  // by the estimate, as steps grow dearer on the way
inline constexpr Index kMostPersistentByVolume = 10'000;  // k times n
inline constexpr Index kStepsPerTrial = 20;  // at each softness, where balls are only stiffened
inline constexpr Index kMostCoordinatesAtTarget = 900;  // k times n; more are not polished
}  // namespace last_polish

// Basin hopping (hops/walk.cpp).
namespace walk {
// What each walk draws from.
struct Temperament {
  Range softness;
  Range threshold;         // the mean loss that it accepts in a hop
  double forecast_chance;  // see Manner
};
inline constexpr FreeOrTied<Temperament> kUsual{{{0.025, 0.28}, {0.0075, 0.03}, 0.25},
                                                {{0.0012, 0.015}, {0.0015, 0.018}, 0.35}};
// Among pockets, soft balls flatter a tight spot, and the ways between optima are steeper.
inline constexpr Temperament kAmongPockets{{0.003, 0.08}, {0.0045, 0.045}, 0.25};
// Seams between grains move more freely if like balls are softer, and the walk less choosy. That
// pays only where there is time for many walks.
inline constexpr Temperament kBold{{0.006, 0.045}, {0.008, 0.06}, 0.8};
inline constexpr Index kBoldAfterWalks = 4;
inline constexpr double kBoldChance = 0.65;
inline constexpr Range kLooseIfFree{0.27, 0.7};  // in place of kLoose
inline constexpr double kJamPenalty = 0.2;       // about what moving one ball elsewhere loses
inline constexpr double kHastyChance = 0.8;      // for tied radii, which settle slowly
// A stage ends after so many hops without a new peak. Many short walks, of which the best are taken
// up again, gain more than a few long ones.
inline constexpr Range kFreshPatience{5, 22};
inline constexpr Range kLaterPatience{8, 50};
inline constexpr double kPocketPatienceFactor = 3;
// Some walks go back to the best packing, stiffer by a factor so as to keep more of it.
inline constexpr FreeOrTied<double> kResumeChance{0.05, 0.04};
inline constexpr Range kFinerIfConverged{0.005, 1};
inline constexpr double kFinest = 2e-4;
inline constexpr Range kFinerOtherwise{0.3, 1};
inline constexpr double kHardHopsChance = 0.08;    // that hard hops from the best come first
inline constexpr double kArchiveSoftness = 0.002;  // at which peaks are compared
// Unlike balls mostly begin by cooling, after which there is little left for soft hops to find.
inline constexpr Range kCoolingChance{0.85, 0.96};
inline constexpr Range kReheatChance{0.25, 0.85};  // of an earlier packing
inline constexpr Range kCoolingBalls{15, 40};      // the counts over which those two rise
inline constexpr double kReheatBestChance = 0.15;  // rather than an archived one
inline constexpr Range kCooledSoftness{0.003, 0.02};
inline constexpr Index kCooledPatience = 5;
inline constexpr Index kMostCooledThatHop = 25;
inline constexpr Index kMostArchivedCooled = 300;  // among more, a longer cooling gains more
// Many balls of one size are tempered in some walks: in space, where moves seldom help, in most.
inline constexpr double kTemperingChance = 0.65;
inline constexpr double kTemperingChanceInPolygon = 0.1;
inline constexpr double kTemperingChanceInSpace = 0.9;
inline constexpr double kTemperingFullyFrom = 400;  // k times n
inline constexpr Range kTemperedSoftness{0.003, 0.008};
inline constexpr double kTemperedHopChance = 0.6;
inline constexpr Index kHopsPerTemper = 4;  // what one costs
inline constexpr Range kTemperedPatience{2, 10};
inline constexpr double kTemperedSameFactor = 100;  // hasty descents leave merits this much vaguer
// Their starts are only screened, since tempering changes much.
inline constexpr double kScreenSoftness = 0.03;
inline constexpr Index kScreenSteps = 60;
// A start is loosened, at kLoose if radii are free, and then settled as if from kStartSettlesFrom.
inline constexpr Range kTiedStartSoftness{0.03, kLoose};
inline constexpr Index kStartSteps = 60;
inline constexpr double kStartSettlesFrom = 0.1;
// A further stage follows only if the peak's forecast is within this, times the softness, of the
// best packing. It is stiffer and accepts less.
inline constexpr FreeOrTied<double> kStageMargin{0.01, 0.1};
inline constexpr double kStiffestStage = 0.003;
inline constexpr double kStageStiffening = 5;
// Tied radii mostly go on with hard balls instead, if their peak is this near the best.
inline constexpr double kHardStageChance = 0.8;
inline constexpr Range kHardStageMargin{1e-3, 3e-2};
// Hard hops are dear among many balls. Each other trial earns this over k times n of them, which
// rises with the walks, since the pattern must be found first.
inline constexpr Range kHardHopsTimesCoordinates{30, 120};
inline constexpr Range kHardHopsWalks{20, 250};
// The more patches a packing holds, the more hops go to mending them.
inline constexpr double kFewestPatches = 8;
inline constexpr double kMostPatchChance = 0.7;
// The loss accepted from a round of patches, in thresholds.
inline constexpr double kPatchThresholds = 3;
// Hard balls tell apart what soft ones hardly do, so a grain is finer than same_merit.
inline constexpr double kGrainsPerSameMerit = 100;
inline constexpr double kGrainsPerBin = 10;        // one optimum in each bin of merit is hardened
inline constexpr std::size_t kMostBins = 100'000;  // bounds the memory of a long walk
}  // namespace walk

// The starts of one walk (hops/opening.cpp).
namespace opening {
// The more balls, the more the choice of lattice matters, and the less a walk can change it.
inline constexpr Index kBallsPerStart = 5;
inline constexpr Index kBallsPerFusibleStart = 12;  // in the plane, where grafts can change much
inline constexpr Index kMostStarts = 48;
inline constexpr Index kSureStartsDivisor = 8;  // that share is always made, and then some more
inline constexpr double kLeastRadius = 0.5;     // a best packing with smaller balls is no guide
// Fused grains do best in a polygon, where their lattices are in line.
inline constexpr double kFusedChanceInPolygon = 0.45;
inline constexpr double kFusedChance = 0.25;
inline constexpr Index kDearerFused = 3;         // so a walk makes fewer
inline constexpr double kLeastFusedShare = 0.7;  // of the balls, or else the start is of no use
inline constexpr double kTwoGrainsChance = 0.45;
inline constexpr FreeOrTied<double> kSymmetricChance{0.2, 0.3};
}  // namespace opening

// From a soft optimum to a packing (hops/hardener.cpp).
namespace hardener {
// An optimum is stiffened while its forecast is within this, times the softness, of the best.
inline constexpr double kMargin = 0.002;
inline constexpr double kStiffening = 6;
inline constexpr double kHardenBelow = 2e-4;  // the softness at which harden() takes over
inline constexpr Index kSteps = 1000;         // at each softness
inline constexpr Index kCrowd = 300;          // above this many balls steps are dear,
inline constexpr Index kCrowdSteps = 300;     // and so fewer
// The trials of rest follow k times n, but are few where the balls were only stiffened.
inline constexpr Index kFewestCoordinates = 240;
inline constexpr Index kCoordinatesPerRest = 16;
inline constexpr Index kLeastRest = 8;
}  // namespace hardener

// Hops among the optima of hard balls (hops/hard_hops.cpp).
namespace hard_hops {
// Hops without a gain.
inline constexpr Range kPatience{12, 110};
inline constexpr double kLeastGain = 2e-6;  // for very stiff balls; for hard ones, a grain
inline constexpr double kGrain = 1e-9;
inline constexpr Range kThreshold{3e-6, 2e-3};
// A move reaches a variant of the pattern, and a jiggle other contacts within it. Most jiggles must
// be small, or all rows buckle anew and nearly every hop is lost.
inline constexpr double kMoveChance = 0.25;
inline constexpr double kSwelling = 1e-3;  // so that overlaps show which balls are stressed
inline constexpr Range kMoveSoftness{3e-4, 2e-2};
inline constexpr double kRegionChance = 0.5;
inline constexpr Range kRegionJiggle{0.005, 0.2};
inline constexpr Range kJiggle{0.002, 0.08};
inline constexpr Range kJiggleSoftness{4e-5, 4e-4};
inline constexpr double kFirstSoftness = 2e-3;  // for balls that come from a walk
// The balls are stiffened while their forecast is within the margin, times the softness.
inline constexpr double kStiffening = 6;
inline constexpr double kTolerance = 1e-4;
inline constexpr Index kSteps = 500;
inline constexpr double kMargin = 0.002;
// They all end at one softness, so that an optimum is known again by its merit.
inline constexpr double kLastSoftness = 4e-5;
inline constexpr double kLeastStiffening = 2;
inline constexpr double kHardeningMargin = 1e-4;  // below the best, what is still hardened
}  // namespace hard_hops

// Hops for a few balls of given, unlike sizes (hops/swap_hops.cpp).
namespace swap_hops {
// The chances that they follow a cooling fall from the first count of balls, to none at the second.
inline constexpr double kCooledChance = 0.15;
inline constexpr Range kBallsFromCooled{18, 40};
inline constexpr double kBestChance = 0.08;
inline constexpr Range kBallsFromBest{30, 150};
// From the best packing they are stiffer by a factor, and more so among more balls than this.
inline constexpr Range kFiner{0.1, 1};
inline constexpr double kFinerFrom = 30;
inline constexpr double kSmallestPower = 0.3;  // of that factor, by which smaller balls take part
// Balls below this share of the largest radius stay out.
inline constexpr Range kSmallest{0.18, 0.38};
// Soft balls settle soonest, and their optima are the fewest.
inline constexpr Range kSoftness{0.03, 0.2};
inline constexpr Range kThreshold{0.004, 0.02};
inline constexpr double kTolerance = 4e-3;
inline constexpr Index kSteps = 150;
inline constexpr Index kPatiencePerBall = 6;
inline constexpr Index kHopsPerTrial = 10;
inline constexpr double kMoveChance = 0.25;  // of any move, in place of swaps
inline constexpr Index kFurthestRank = 4;
inline constexpr double kAnotherSwapChance = 0.2;
inline constexpr double kSame = 2e-4;
// A place whose forecast is within the margin of the best is tried with stiff balls.
inline constexpr double kMargin = 0.02;
inline constexpr double kStiffSoftness = 0.01;
inline constexpr double kLeastStiffening = 3;
}  // namespace swap_hops

// Tight spots that a walk avoids (hops/jams.cpp).
namespace jams {
// Soft balls lie a little off their hard places, and are a little larger.
inline constexpr double kSamePlace = 0.15;
inline constexpr double kSameRadius = 0.05;
inline constexpr double kLeastLoad = 1e-6;    // of the largest, for a ball to be part of one
inline constexpr double kLargestShare = 0.4;  // of the balls; more would also bar close variants
inline constexpr std::size_t kMostJams = 200;
}  // namespace jams

// The peaks of earlier walks (hops/archive.cpp).
namespace archive {
inline constexpr Index kMostEntries = 24;
inline constexpr double kRankOffset = 2;      // visits fall as one over the rank plus this
inline constexpr double kGainsPerSame = 100;  // a smaller gain earns no new visits
inline constexpr double kBias = 1.5;          // the power of a uniform draw that gives the rank
// A ball has a counterpart if its centre lies this deep in a ball of the other packing. Packings
// are alike unless that share of the balls has none.
inline constexpr double kCounterpartDepth = 0.6;
inline constexpr double kLeastUnlikeness = 0.2;
inline constexpr Index kMostCompared = 500;
}  // namespace archive

// Which peaks a walk knows (hops/eras.cpp).
namespace eras {
// A walk that knows all of them goes back to one. Any other does so at times, within its era.
inline constexpr double kAllErasChance = 0.15;
inline constexpr Index kFewestOfAll = 8;
inline constexpr double kRevisitChance = 0.4;
inline constexpr Index kFewestOfPresent = 4;
// An era ends after so many walks without a rise. The upper end grows by a share of all walks.
inline constexpr Range kIdleWalks{4, 10};
inline constexpr double kIdleShare = 0.03;
inline constexpr double kLeastRise = 0.01;
}  // namespace eras

// Parts of one packing in another (hops/grafts.cpp).
namespace grafts {
// The share of a walk's hops. Where balls can be fused, any walk grafts often.
inline constexpr double kFreshChance = 0.15;
inline constexpr double kResumedChance = 0.4;
inline constexpr double kFusingChance = 0.5;
inline constexpr Range kShare{0.08, 0.5};  // of the balls
inline constexpr double kHalfSpaceChance = 0.5;
inline constexpr double kAlongWallChance = 0.5;
// The donor.
inline constexpr double kOwnChance = 0.3;
inline constexpr double kOwnShiftChance = 0.5;
inline constexpr double kShiftChance = 0.2;
inline constexpr double kAnyShiftChance = 0.4;
inline constexpr Range kShift{0.3, 3};
inline constexpr Range kTieBreak{1, 1.3};
inline constexpr double kLeastClearance = 0.3;
inline constexpr double kAlignChance = 0.85;
inline constexpr int kInnerEntrants = 4;
inline constexpr int kAxisAttempts = 3;  // for each dimension
// Like balls are mostly joined at the best seam, and not at a random cut.
inline constexpr double kSeamChance = 0.88;
inline constexpr double kGrainChance = 0.15;  // that the donor is then a fresh lattice
inline constexpr Range kGive{0.06, 0.32};
inline constexpr double kLossChance = 0.4;    // that the seam may cost one ball
inline constexpr Range kPierced{0.01, 0.1};   // the share of the balls that is taken out
inline constexpr Index kFewestNewcomers = 5;  // or it would be the host again
inline constexpr Index kSeams = 3;
inline constexpr Index kMostDonors = 20;
// How the best of several is picked.
inline constexpr Range kTries{3, 12};
inline constexpr FreeOrTied<Range> kSoftness{{0.3, 0.7}, {0.02, 0.15}};
inline constexpr double kTolerance = 1e-2;
inline constexpr Index kSteps = 24;
}  // namespace grafts

// One hop (hops/hopper.cpp).
namespace hop {
// Merits count as the same within this times the softness, but never less than the floor.
inline constexpr double kSameMerit = 1e-3;
inline constexpr double kSameMeritFloor = 2e-6;
// Stiff balls have optima that soft ones merge, so some of their hops stay stiff throughout.
inline constexpr double kStiff = 0.02;
inline constexpr double kGentleChance = 0.6;
inline constexpr Range kGentleSoftening{3, 50};
inline constexpr double kJiggleChance = 0.25;  // for a gentle hop, in place of a move
inline constexpr Range kJiggle{0.02, 0.3};
// Loosening only has to undo the worst overlaps of a move.
inline constexpr Index kLooseningSteps = 16;
inline constexpr double kLooseningTolerance = 1e-2;
// The stages on the way to the walk's softness are rough, since only the last one is judged.
inline constexpr double kRoughStiffening = 8;
inline constexpr double kRoughFloor = 3;  // in final softnesses
inline constexpr double kRoughTolerance = 3e-3;
inline constexpr Index kRoughSteps = 100;
// Free radii are then sorted by their weights and settled again, while that gains.
inline constexpr int kMostSorts = 4;
inline constexpr double kLeastSortGain = 1e-9;
}  // namespace hop

// Hops by molecular dynamics (hops/hopper.cpp).
namespace heat {
// Heating is by far the best move when radii are free to breathe and alike in size.
inline constexpr double kHeatChanceFreeRadii = 0.7;
inline constexpr double kHeatChanceOtherwise = 0.05;
// The melting point depends on the problem. Hops that come straight back raise the temperature and
// hops that are refused lower it, until about a quarter come back.
inline constexpr double kFirstTemperature = 0.01;
inline constexpr double kWarming = 1.06;
inline constexpr double kCooling = 0.98;
inline constexpr double kColdest = 0.002;
inline constexpr double kHottest = 0.3;
inline constexpr Range kTemperatureFactor{0.75, 1.33};
// More balls have more defects to get right at once, and so cool for longer and further.
inline constexpr double kBallsPerSize = 100;
inline constexpr double kLeastSize = 0.4;
inline constexpr double kMostSize = 6;
inline constexpr Range kStepsPerSize{175, 700};
inline constexpr double kFinalHeatShare = 0.6;  // of the first temperature, at size 1 and below
// Free radii with unlike weights or bounds trade places on the way.
inline constexpr double kSortedChance = 0.9;
inline constexpr double kStepsPerSort = 16;
}  // namespace heat

// Long, slow hops by molecular dynamics, for many balls of one size (hops/hopper.cpp).
namespace temper {
inline constexpr Range kSoftness{0.03, 0.25};
inline constexpr Range kStiffening{0.15, 0.5};
inline constexpr Range kTemperature{0.007, 0.022};
inline constexpr Range kFinalShare{0.12, 0.35};
inline constexpr Range kSteps{500, 4500};
inline constexpr int kLegs = 4;
inline constexpr double kMoveChance = 0.35;  // before it
// The end of a descent is slow, and tells little about walks that differ this much.
inline constexpr double kHastyTolerance = 1e-3;
inline constexpr Index kHastySteps = 300;
}  // namespace temper

// Hops by rearranging a few balls (hops/moves.cpp).
namespace moves {
// The odds of each move.
inline constexpr double kRelocateOdds = 3;
inline constexpr double kRelocateAnyOdds = 1;
inline constexpr double kShakeAllOdds = 1;
inline constexpr double kShakeRegionOdds = 2;
inline constexpr double kSlideRowOdds = 3;
inline constexpr double kSwapOdds = 5;     // unless all balls are alike
inline constexpr double kDeflateOdds = 4;  // only under volume, where a few large balls decide
// Which ball is moved. Larger tournaments pick the worst more surely.
inline constexpr double kSmallBallChance = 0.5;  // rather than any ball
inline constexpr Index kSmallEntrantsPerBall = 3;
inline constexpr double kStressedShare = 0.3;  // of the balls, the most stressed the likeliest
inline constexpr double kWallStress = 2;       // an overlap with a wall is not shared
inline constexpr Index kSurplusPerLeaver = 8;  // where there are too many balls
// More probes find a larger hole; fewer, a different one.
inline constexpr Index kFewestProbes = 8;
inline constexpr Index kProbesPerBall = 6;
inline constexpr Index kMostProbes = 800;
// Probes avoid that outer share of a patch's free balls.
inline constexpr Index kPatchRimDivisor = 4;
// Shaking.
inline constexpr Range kShakeAll{0.2, 0.9};
inline constexpr Range kShakeRegion{0.4, 1.2};
inline constexpr Index kMostInRegion = 30;
inline constexpr Index kFewestJiggled = 5;
inline constexpr double kRegionShrink = 0.7;  // of free radii, to make room to move
// Sliding a row. Lengths are in spacings of that row.
inline constexpr double kOneRowChance = 0.6;
inline constexpr double kOneRowWidth = 0.45;  // from its axis: too little to take in the next row
inline constexpr Range kBandWidth{0.9, 3};
inline constexpr Range kRowReach{3, 30};
inline constexpr Range kRowShift{0.4, 1};
inline constexpr double kBothWaysChance = 0.5;  // that the stretch lies on both sides of its ball
inline constexpr double kOneWayBack = 0.1;      // otherwise just enough to include that ball
inline constexpr double kRowJitter = 0.03;      // in radii, to break the symmetry
// Deflating a large ball, and putting a rival in its place.
inline constexpr Range kDeflation{0.1, 0.7};
inline constexpr double kDeflatedShift = 0.5;
inline constexpr double kRivalShift = 1;
}  // namespace moves

// Local re-solves (hops/patches.cpp).
namespace patches {
inline constexpr Index kFreeBallsPerDimension = 35;
inline constexpr double kPinnedRim = 3;  // in largest radii: what the free balls may come to touch
inline constexpr Index kMostPatches = 100;  // in one trial, to keep it short
// A patch in two parts lets a move carry a ball far.
inline constexpr double kTwoDefectsChance = 0.3;
inline constexpr int kHopsPerPatch = 4;
// The share of the walk's threshold, since the losses of all patches add up.
inline constexpr double kThresholdShare = 0.3;
}  // namespace patches

// The search for volume (hops/refill.cpp).
namespace refill {
inline constexpr double kBackToBestChance = 0.02;
inline constexpr double kSameValue = 1e-9;  // relative: a smaller change is the same packing again
inline constexpr double kSameHead = 1e-9;   // in inradii
inline constexpr std::size_t kMostRemembered = 100'000;
// The head is the largest balls. It starts afresh, or else makes a move, or else only relaxes.
inline constexpr Index kLargestHead = 60;
inline constexpr double kFreshHeadChance = 0.2;
inline constexpr double kMoveChance = 0.9;
// It is then stiffened in stages, until harden() takes over.
inline constexpr Range kHeadSoftness{0.01, 0.2};
inline constexpr double kHeadStiffening = 5;
inline constexpr double kStiffestHead = 1e-3;
inline constexpr double kHeadTolerance = 1e-3;
inline constexpr Index kHeadSteps = 200;
// Filling is dear, so where there are many balls a head is first judged by the largest few.
inline constexpr Index kPreview = 200;
inline constexpr Index kPreviewAbove = 2 * kPreview;
// The loss allowed, as a share of what the other balls are worth.
inline constexpr double kPreviewLoss = 0.02;
inline constexpr Index kMostPolished = 200;  // larger fillings are judged unpolished
}  // namespace refill

// Balls in the corners of a box (hops/corners.cpp).
namespace corners {
inline constexpr int kFewestDimensions = 6;
inline constexpr double kMostBalls = 5000;
// A trial draws several groups, so as to cost about as much as a hop.
inline constexpr Index kCoordinatesPerGroup = 150;
inline constexpr Index kMostGroups = 30;
inline constexpr double kLeastGain = 1e-3;
inline constexpr double kEvenChance = 0.7;
inline constexpr double kLeastShare = 0.8;
inline constexpr double kSoftness = 0.1;
}  // namespace corners

// Binary codes (starts/codes.cpp).
namespace codes {
// The group.
inline constexpr int kMostSpareAxes = 2;
inline constexpr double kMultiplierChance = 0.4;
inline constexpr double kFlipsChance = 0.3;
inline constexpr double kCentralChance = 0.7;
// Its orbits. As many draws again are shared among the words that some elements keep.
inline constexpr Index kDraws = 40'000;
inline constexpr int kElements = 12;
inline constexpr Index kMostOrbits = 600;
inline constexpr double kEvenWordsChance = 0.6;
// The tabu search, in steps.
inline constexpr Index kPatience = 400;
inline constexpr Index kLongestBar = 15;
inline constexpr double kAnyOrbitChance = 0.02;
}  // namespace codes

// Where walks begin (starts/starts.cpp).
namespace starts {
// Random starts are tried less often among more balls, which seldom order themselves.
inline constexpr double kMostRandomChance = 0.1;
inline constexpr double kRandomChanceTimesBalls = 20;
inline constexpr double kRandomSize = 0.7;  // of the typical radius, as random balls overlap
inline constexpr Range kRandomSizeFactor{0.8, 1.2};
inline constexpr Range kVolumeFall{0, 1.2};  // the volume of the i-th ball falls as this power of i
// A lattice loses its smallest balls: any, or those that the walls squeeze.
inline constexpr double kVacancyAnywhereChance = 0.5;
inline constexpr double kWallSqueeze = 0.9;  // of a ball's clearance
inline constexpr Range kTieBreak{0.99, 1};
inline constexpr Range kLatticeJitter{0.01, 0.3};
// Each missing ball goes to the freest of some probes: fewer, if many are missing.
inline constexpr Index kProbesPerBall = 20;
inline constexpr Index kFewestProbes = 4;
inline constexpr Index kMostProbes = 40;
// A lattice leaves its largest holes at the rim, and a large one has few elsewhere.
inline constexpr double kLeastRimChance = 0.3;
inline constexpr double kMostRimChance = 0.9;
inline constexpr double kBallsPerRimChance = 500;
inline constexpr double kRimDepth = 0.4;
}  // namespace starts

// Starts with a symmetry (starts/symmetric.cpp).
namespace symmetric {
inline constexpr double kAnotherGeneratorChance = 0.35;
inline constexpr Index kLargestGroup = 12;
inline constexpr int kSectorAttempts = 12;
inline constexpr Range kOverhang{-0.1, 0.4};
inline constexpr Range kMergeWithin{0.8, 1.5};
inline constexpr int kMergingRounds = 3;
inline constexpr double kSamePlace = 0.3;
}  // namespace symmetric

// The best seam between two arrangements (starts/fusion.cpp).
namespace fusion {
inline constexpr Range kTrustedFrom{50, 120};  // fewer balls have no grains to speak of
inline constexpr Index kMostFused = 10'000;
inline constexpr double kStandIn = 0.3;  // a ball this near to another merely takes its place
// Starts. The less give they need, the better they tend to be.
inline constexpr Range kGrainSize{0.995, 1.01};
inline constexpr Range kFirstGive{0.01, 0.04};
inline constexpr Range kGiveGrowth{0.02, 0.06};  // with each grain
inline constexpr double kMostGive = 0.15;
inline constexpr Index kMostGrains = 60;
}  // namespace fusion

// Lattices fitted to the container (starts/lattice.cpp).
namespace lattice {
inline constexpr int kMostDimensions = 16;  // beyond this, two points along each axis are too many
// One uniform draw picks the pattern; the densest get most of it.
inline constexpr double kCubicBelow = 0.03;
inline constexpr double kChequeredBelow = 0.35;
inline constexpr double kBodyCentredBelow = 0.42;
inline constexpr double kSquareLayersBelow = 0.6;
// Each stacked layer is hexagonal, or else a stacking fault.
inline constexpr double kHexagonalChance = 0.85;
// Axes follow near walls, then any wall, and at last anything. Attempts are per dimension.
inline constexpr int kNearWallAttempts = 2;
inline constexpr int kAnyWallAttempts = 20;
inline constexpr double kLeastNewDirection = 1e-3;  // a normal with less adds no axis
// The container's extent along an axis is found in rounds.
inline constexpr int kExtentRounds = 12;
inline constexpr double kExtentTolerance = 1e-3;
// The share of the way to the wall, to leave room to move across.
inline constexpr double kExtentAdvance = 0.95;
// Variety among lattices.
inline constexpr double kAnchoredChance = 0.7;  // within round walls; in an outline, always
inline constexpr int kFillAttempts = 14;  // at the radius at which a lattice just holds the balls
inline constexpr double kWedgedChance = 0.6;  // for a grain, along each axis of its first layer
inline constexpr double kAgainstWallChance = 0.5;
inline constexpr double kFlushLatticeChance = 0.35;
inline constexpr double kFlushAxisChance = 0.7;
inline constexpr Range kFlushGap{-0.2, 1.5};
inline constexpr Range kFlushSize{0.995, 1.015};
inline constexpr double kLayerNoise = 0.8;  // added or taken before rounding the number of layers
inline constexpr Range kLeastClearance{0.2, 0.9};  // points nearer to a wall are dropped
// A count this far off may do: the rest are vacancies or extras.
inline constexpr double kMissPerLayer = 0.7;
// The radius is adjusted until the count is near. Large lattices are dear, and get fewer attempts.
inline constexpr int kAttempts = 10;
inline constexpr Index kLargeCount = 20000;
inline constexpr int kLargeAttempts = 4;
inline constexpr int kEmptyAttempts = 2;  // after so many, an empty lattice ends the fitting
// The share of the change that the count suggests, so as not to overshoot.
inline constexpr double kCorrection = 0.8;
inline constexpr double kCoarsening = 1.2;       // of the radius, after an empty lattice
inline constexpr double kLargestRadius = 0.999;  // just inside the inscribed ball
// A grid mostly outside the container is not worth scanning.
inline constexpr Index kMostPointsPerBall = 100;
inline constexpr Index kMostExtraPoints = 2000;
// A lattice off by more than that share, and one ball, is no use.
inline constexpr Index kWorstMissDivisor = 3;
}  // namespace lattice

// Plain rows in a box (starts/rows.cpp).
namespace rows {
inline constexpr int kMostBoxDimensions = 6;
// Numbers of rows tried for each lattice and each way round; in the plane, the root of this.
inline constexpr double kChoices = 400;
inline constexpr Index kFewestBalls = 50;  // the search finds rows of fewer at once
}  // namespace rows

// Slow cooling of unlike balls (starts/cooling.cpp). A Range here runs from hot to cold.
namespace cooling {
inline constexpr double kAlikeAbove = 0.9;  // the least ratio of balls that still form a lattice
// The pressure falls with the temperature, or the small balls would stay squeezed.
inline constexpr Range kSoftness{0.25, 0.025};
inline constexpr Range kTemperature{0.04, 0.02};  // times the softness
inline constexpr Range kHeatFactor{1.1, 2.1};     // drawn for each cooling
// Over this range of counts, the heat, the last softness and that share below fall by factors.
inline constexpr Range kCrowding{80, 1000};
inline constexpr double kCrowdHeat = 0.45;
inline constexpr double kCrowdSoftness = 0.5;
inline constexpr double kCrowdSmallest = 0.78;
// Balls below this share of the mean radius by volume stay out.
inline constexpr Range kSmallest{0.35, 0.18};
inline constexpr Range kSmallestFactor{0.92, 1.2};  // drawn for each cooling
inline constexpr Index kMostLeftOutInSpace = 1000;  // where holes are dear to find
// Each stage of bringing them in surveys all holes, which is dear among many balls.
inline constexpr double kMostStages = 8;
inline constexpr double kBallsTimesStages = 16'000;
inline constexpr double kDearerInSpace = 8;
// A leg is one trial, and costs about as much as a hop.
inline constexpr double kStepsPerBall = 30;
inline constexpr double kBallSteps = 1e5;
inline constexpr Range kLegSteps{40, 1000};
// Few balls do best with many short coolings, and many with few long ones.
inline constexpr double kFirstLegs = 2;
inline constexpr double kGrowth = 3;
inline constexpr double kLegsPerSquaredBall = 0.02;
inline constexpr Range kMostLegs{4, 20'000};
inline constexpr Range kLaterLength{0.15, 1};  // of the longest, once that is reached
// Under a time limit the first leg is short, and tells the pace. Hardening takes as long as some
// steps.
inline constexpr double kFirstLeg = 0.01;
inline constexpr double kPaceMemory = 0.2;
inline constexpr double kFinishSteps = 2000;
inline constexpr double kMostFinishShare = 0.4;
// An earlier packing is melted only so far, and cooled again for a share of the longest time.
inline constexpr Range kReheatLength{0.04, 0.3};
inline constexpr Range kReheatTo{0.15, 0.6};
inline constexpr double kRoughTolerance = 3e-3;
inline constexpr Index kMeltingSteps = 60;
inline constexpr Index kQuenchSteps = 200;
}  // namespace cooling

// Each ball in turn the largest (starts/greedy.cpp).
namespace greedy {
// Random probes around a ball, besides those between its contacts.
inline constexpr int kSurveyProbesPerDimension = 6;  // around each ball that was given
// Among more given balls, a sample of the holes must do for those that are to be put in.
inline constexpr Index kMostSurveyed = 48'000;  // their number times n cubed
inline constexpr Index kFewestSampledHoles = 10'000;
inline constexpr Index kSampledHolesPerBall = 4;
// Above two dimensions, where contacts miss some holes.
inline constexpr int kSpaceProbesPerDimension = 2;
inline constexpr int kMostSpaceProbes = 8;
inline constexpr Index kEarlyProbes = 100;  // shared out by rank, since the first balls matter most
// A symmetric hole has more gaps than a simplex has faces.
inline constexpr int kSymmetricProbesPerDimension = 6;
inline constexpr int kMostSymmetricProbes = 18;
inline constexpr double kProbeNoise = 1e-3;      // breaks ties between contacts
inline constexpr double kProbeDistance = 1.001;  // just outside the ball
inline constexpr double kProbeGuess = 0.5;       // at the radius of the hole
inline constexpr int kSlowDimensions = 10;       // above this, the clock is read at each probe
// Walls that are not convex have pockets, which take more probes, and random seeds.
inline constexpr Index kPocketProbes = 3;
inline constexpr Index kFewestSeeds = 200;
inline constexpr Index kSeedsPerBall = 4;
inline constexpr Index kMostSeeds = 100'000;
inline constexpr double kSeedOptimism = 4;  // a seed's hole may be this many times its clearance
inline constexpr double kRoomForTwo = 1.5;  // in radii of the ball that is put into the hole
// When the queue of holes runs dry, random points are tried.
inline constexpr Index kLastResortProbes = 8;
inline constexpr double kLastResortGuess = 0.1;  // in inradii
// Probes around one ball often find the same hole. Tolerances are relative to its radius.
inline constexpr Index kRecentHoles = 16;
inline constexpr double kSameRadius = 1e-9;
inline constexpr double kSameCentre = 1e-6;
inline constexpr double kAtCap = 1e-12;
// In inradii, and near the rounding of the coordinates.
inline constexpr double kSmallestHole = 1e-13;
inline constexpr double kSmallestGuess = 1e-12;
// Tied radii are sized by bisection. Each step is a whole fill, so many balls get fewer.
inline constexpr double kSizePrecision = 1e-6;
inline constexpr Index kManyBalls = 1000;
inline constexpr double kManyBallsSizePrecision = 1e-2;
}  // namespace greedy

}  // namespace malfatti::settings
