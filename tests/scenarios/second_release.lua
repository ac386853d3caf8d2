-- ardusoar-py's helper. Copy it to APM/scripts on the SD card, set SCR_ENABLE=1 and reboot.
--
-- It lets the service move a LOITER's centre with the motor off, and hands back by itself when the service goes
-- quiet, when a failsafe is near, or when the autopilot restores an orbit of ours. It acts only on a LOITER that it
-- began, or a GUIDED that it was asked to guard. It saves no parameter, and puts back each one that it changes.
--
-- The service sends COMMAND_INT with MAV_CMD_USER_1:
--   param1 action, param2 the vehicle's time in seconds as the service knows it, param3 radius (negative turns left),
--   param4 airspeed (0 leaves it alone), x and y the centre, z the floor above home, current the mode that is
--   interrupted (0 is AUTO), autocontinue 1 in a climb.
-- Each is answered by COMMAND_LONG with MAV_CMD_USER_1:
--   param1 protocol, param2 1 while the orbit is ours, param3 flight mode, in param4 to param6 the user's own
--   WP_LOITER_RAD, AIRSPEED_CRUISE and SOAR_CRSE_ARSPD, and in param7 the sum of 1 (the mission goes on out of range),
--   2 (a failsafe is near), 4 (other parameters are borrowed) and 8 (this script guards failsafes).

local PROTOCOL = 1
local COMMAND_INT, COMMAND_LONG, USER_1, COMPANION = 75, 76, 31010, 191
local CRUISE, BEGIN, STEER, HAND_BACK, LET_GO, GUARD = 1, 2, 3, 4, 5, 6
local AUTO, LOITER, GUIDED = 10, 12, 15
local NAMES = { [6] = "FBWB", [7] = "CRUISE", [10] = "AUTO" } -- the modes that we may interrupt
local RADIO_LOST = 3 -- a reason for a mode
local AVOIDING = 14 -- another, as are the ends of avoidance, THERMAL, a fence action and a radio failsafe:
local RESTORED = { [15] = true, [22] = true, [36] = true, [37] = true, [38] = true, [43] = true, [48] = true }
local THROTTLES = { [70] = true, [73] = true, [74] = true }
local TICK_MS = 50
local QUIET_S = 3.4 -- then the service counts as dead
local STALE_S = 2.5 -- an order to begin that took longer than this may no longer be wanted
local HOLD_MS = 400 -- the motor override lapses this long after we last set it
local SPIN_DOWN_S = 1.2 -- the autopilot's own throttle takes this long to slew to zero
local SETTLE_S = 3 -- after FS_LONG_TIMEOUT, by when that failsafe has surely fired
local BELOW = 30 -- metres; aimed any higher, the autopilot winds its throttle up and lets it out when we let go

local holding, guarding = false, false -- a LOITER, a GUIDED
local lent = false -- whether we have borrowed for this orbit
local back = AUTO -- the mode that we interrupted
local lost, lost_at = 0, 0 -- 1 the radio and 2 the ground station; and since when, in AUTO
local owed -- the mode of our last orbit, while the autopilot may yet restore it
local home_cm -- home's height in the frame of the LOITER's target
local reason -- the autopilot's code for why it is in our LOITER
local heard, newest, quiet_until, floor = 0, -1, 0, 0
local motors = {}
local borrowed = {}

local function now()
  return millis():tofloat() / 1000
end

-- A value that is not the one we set was typed by the user meanwhile, and becomes the one to put back.
local function users_value(name)
  local value, loan = param:get(name), borrowed[name]
  if loan and value == loan.ours then
    return loan.users
  end
  borrowed[name] = nil
  return value or 0
end

local function borrow(name, value)
  local users = users_value(name)
  if param:get(name) and param:set(name, value) then
    borrowed[name] = { users = users, ours = param:get(name) }
  end
end

local function give_back(name)
  local users = users_value(name)
  if borrowed[name] then
    param:set(name, users)
    borrowed[name] = nil
  end
end

local function setting(name)
  return math.floor(param:get(name) or 0)
end

local function borrow_without(name, bit)
  if setting(name) & bit ~= 0 then
    borrow(name, setting(name) & ~bit)
  end
end

-- With these, our orbit would not do as the interrupted mode does.
local function borrow_for_orbit()
  borrow_without("USE_REV_THRUST", 32) -- airbrakes, for a target below us
  borrow_without("TECS_OPTIONS", 2) -- a dive at it
  for _, name in ipairs { "ARSPD_USE", "ARSPD2_USE" } do
    if holding and setting(name) == 2 then -- the autopilot cannot tell that we hold its motor off
      borrow(name, 1)
    end
  end
  if back == AUTO then
    borrow_without("MIS_RESTART", 1) -- a failsafe's change to AUTO would restart the mission
    if setting("AVD_F_RCVRY") == 3 then -- resumes only AUTO
      borrow("AVD_F_RCVRY", 1)
    end
  end
end

-- The autopilot lowers this flap at any speed below the one given.
local function set_flap(climbing)
  if climbing and setting("SOAR_THML_FLAP") ~= 0 then
    borrow("FLAP_2_PERCNT", setting("SOAR_THML_FLAP"))
    borrow("FLAP_2_SPEED", 100)
  elseif borrowed.FLAP_2_SPEED then
    give_back("FLAP_2_SPEED")
    give_back("FLAP_2_PERCNT")
  end
end

local function watch_links()
  local seen, missing = gcs:last_seen():tofloat() / 1000, 0
  if not rc:has_valid_input() and setting("THR_FAILSAFE") == 1 then
    missing = 1
  end
  if seen > 0 and now() - seen > 0.7 then
    local kind, timeout = setting("FS_GCS_ENABL"), param:get("FS_LONG_TIMEOUT")
    if kind ~= 0 and (kind ~= 3 or back == AUTO) and now() - seen > timeout - math.min(1, timeout / 4) then
      missing = missing + 2
    end
  end
  if missing ~= lost or not (lent or vehicle:get_mode() == AUTO) then
    lost, lost_at = missing, now()
  end
end

-- A long failsafe fires once. If it has left the aircraft in AUTO, the owner wants the mission to go on.
local function out_of_range()
  return lost > 0 and back == AUTO and setting("FS_LONG_ACTN") % 4 == 0
    and now() - lost_at > param:get("FS_LONG_TIMEOUT") + SETTLE_S
end

-- Until then, it must find the interrupted mode. A short one that changes mode is left to do so.
local function failsafe_near()
  return (lost > 1 or lost == 1 and setting("FS_SHORT_ACTN") % 3 == 0) and not out_of_range()
end

local function find_motors()
  motors = {}
  for number = 1, 32 do
    local servo = "SERVO" .. number
    if THROTTLES[setting(servo .. "_FUNCTION")] then
      local off = param:get(servo .. "_REVERSED") == 1 and "_MAX" or "_MIN"
      if setting("THR_MIN") < 0 then
        off = "_TRIM" -- reverse thrust lies below it
      end
      motors[number - 1] = setting(servo .. off)
    end
  end
end

local function hold_motors(milliseconds)
  for channel, pwm in pairs(motors) do
    SRV_Channels:set_output_pwm_chan_timeout(channel, pwm, milliseconds)
  end
end

local function height()
  local position = ahrs:get_relative_position_NED_home()
  return position and -position:z()
end

local function still_ours()
  return holding and vehicle:get_mode() == LOITER and vehicle:get_control_mode_reason() == reason
end

-- The service marks its GUIDED targets in their last digits.
local function guarded()
  local target = guarding and vehicle:get_mode() == GUIDED and vehicle:get_target_location()
  return target and target:lat() % 64 == 43 and math.abs(target:lng() % 64 - 22) < 2
    and math.abs(target:alt() % 100 - 37.5) < 2
end

local function move_target(alt, lat, lon)
  local old = vehicle:get_target_location()
  if old then
    local new = old:copy()
    new:lat(lat or old:lat())
    new:lng(lon or old:lng())
    if alt then
      new:alt(math.floor(home_cm + 100 * alt))
    end
    vehicle:update_target_location(old, new)
  end
end

local function let_go()
  if still_ours() then
    move_target(height()) -- the LOITER is the pilot's now, and should hold its height
  end
  if holding then
    hold_motors(0)
  end
  holding, guarding, lent = false, false, false
  for name in pairs(borrowed) do
    if name ~= "AVD_F_RCVRY" or vehicle:get_control_mode_reason() ~= AVOIDING then
      give_back(name)
    end
  end
end

local function go_back(why)
  borrow_without("MIS_RESTART", 1)
  local done = vehicle:set_mode(back)
  give_back("MIS_RESTART")
  if why then
    gcs:send_text(4, "ardusoar.lua: " .. why .. (done and ", back to " or ", refused: ") .. NAMES[back])
  end
  return done
end

local function hand_back(why)
  if (still_ours() or guarded()) and go_back(why) and holding and (height() or floor) > floor + 10 then
    quiet_until, holding = now() + SPIN_DOWN_S, false
  end
  let_go()
end

-- A failsafe ends by going back to the mode that it found. Without us, that would have been the one before.
local function watch_orbit()
  local mode = vehicle:get_mode()
  if still_ours() or guarded() then
    if not lent then
      owed, lent = mode, true
      borrow_for_orbit()
    end
    return true
  end
  if lent or holding then
    let_go()
  end
  local resumed = mode == AUTO or NAMES[mode] and vehicle:get_control_mode_reason() ~= RADIO_LOST
  if owed and (mode == owed or resumed or not arming:is_armed()) then
    if mode == owed and vehicle:get_mode() == owed and RESTORED[vehicle:get_control_mode_reason()] then
      go_back("orbit restored")
    end
    owed = nil
  end
  if vehicle:get_control_mode_reason() ~= AVOIDING and borrowed.AVD_F_RCVRY then
    give_back("AVD_F_RCVRY")
  end
end

local function steer(order)
  floor = order.floor
  move_target(math.max(floor, (height() or floor) - BELOW), order.lat, order.lon)
  borrow("WP_LOITER_RAD", order.radius)
  if order.airspeed > 0 then
    borrow("AIRSPEED_CRUISE", order.airspeed)
  else
    give_back("AIRSPEED_CRUISE")
  end
end

local function begin(order)
  if holding or vehicle:get_mode() ~= back or not arming:is_armed() or math.abs(now() - order.time) > STALE_S then
    return
  end
  if back ~= order.back or failsafe_near() then
    return
  end
  find_motors()
  give_back("SOAR_CRSE_ARSPD")
  local alt = height()
  if alt and vehicle:get_mode() == back and vehicle:set_mode(LOITER) then
    home_cm = vehicle:get_target_location():alt() - 100 * alt
    holding, reason = true, vehicle:get_control_mode_reason()
  end
end

local function obey(order)
  if order.action < CRUISE or order.time < newest or order.time > now() + STALE_S then
    return -- a greeting, or overtaken on the way
  end
  newest = order.time
  if order.action == BEGIN then
    begin(order)
  end
  if order.action == BEGIN or order.action == STEER then
    if still_ours() and math.abs(order.radius) >= 2 then
      heard = now()
      steer(order)
      set_flap(order.climbing)
    end
  elseif order.action == GUARD then
    heard, guarding = now(), true
    back = lent and back or order.back
    set_flap(order.climbing and lent)
  elseif order.action == HAND_BACK then
    hand_back()
  elseif order.action == LET_GO then
    let_go()
    owed = nil
  elseif order.action == CRUISE and not (holding or guarded()) then
    heard = now()
    if order.airspeed > 0 and vehicle:get_mode() == AUTO then
      borrow("SOAR_CRSE_ARSPD", order.airspeed)
    else
      give_back("SOAR_CRSE_ARSPD")
    end
  end
end

local function read(message)
  local length, _, _, _, system, component, id = string.unpack("<BBBBBBI3", message, 4)
  if id ~= COMMAND_INT or component ~= COMPANION then
    return nil
  end
  local payload = message:sub(13, 12 + length) .. string.rep("\0", 35) -- MAVLink 2 drops trailing zeros
  local action, time, radius, airspeed, lat, lon, z, command, mode, climbing =
    string.unpack("<ffffi4i4fI2xxxBB", payload)
  if command ~= USER_1 or time ~= time then
    return nil
  end
  return {
    action = action, time = time, radius = radius, airspeed = airspeed, lat = lat, lon = lon, floor = z,
    back = NAMES[mode] and mode or AUTO, climbing = climbing == 1,
  }, system
end

local function report(channel, system)
  mavlink:send_chan(channel, COMMAND_LONG, string.pack("<fffffffI2BBB",
    PROTOCOL, (still_ours() or guarded()) and 1 or 0, vehicle:get_mode(),
    users_value("WP_LOITER_RAD"), users_value("AIRSPEED_CRUISE"), users_value("SOAR_CRSE_ARSPD"),
    (out_of_range() and 1 or 0) + (failsafe_near() and 2 or 0) + ((lent or borrowed.AVD_F_RCVRY) and 4 or 0) + 8,
    USER_1, system, COMPANION, 0))
end

local function step()
  if not (watch_orbit() or owed) and NAMES[vehicle:get_mode()] then
    back = vehicle:get_mode()
  end
  watch_links()
  for _ = 1, 5 do
    local message, channel = mavlink:receive_chan()
    if not message then
      break
    end
    local order, system = read(message)
    if order then
      obey(order)
      report(channel, system)
    end
  end
  local ours, quiet = watch_orbit(), now() - heard > QUIET_S
  guarding = guarding and (ours or not quiet)
  if quiet or vehicle:get_mode() ~= AUTO then
    give_back("SOAR_CRSE_ARSPD")
  end
  if ours and quiet then
    hand_back("service silent")
  elseif ours and failsafe_near() then
    hand_back("failsafe near")
  elseif holding and (height() or floor) < floor then
    hand_back("floor")
  elseif holding then
    hold_motors(HOLD_MS)
  elseif quiet_until > 0 then
    if now() < quiet_until and vehicle:get_mode() == back then
      hold_motors(HOLD_MS)
    else
      quiet_until = 0
      hold_motors(0)
    end
  end
end

local function tick()
  local fine, problem = pcall(step)
  if not fine then
    gcs:send_text(3, "ardusoar.lua: " .. tostring(problem))
    pcall(hand_back, "error")
    return tick, 1000
  end
  return tick, TICK_MS
end

mavlink:init(10, 10)
mavlink:register_rx_msgid(COMMAND_INT)
mavlink:block_command(USER_1)
gcs:send_text(6, "ardusoar.lua: ready")
return tick, TICK_MS
